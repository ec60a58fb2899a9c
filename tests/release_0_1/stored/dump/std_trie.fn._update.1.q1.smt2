; Item: _update
; Typing rule: call
; Error if false: name-clash
; Outcome: proved
; Query 1 of 1: direct, without normalization
; Obligation:
; idxtm Deeper = fn(depth) => leaf.depth;
; lemma _update_1[here: Nm -> Nm, X, m where
;     injective(here) // hypothesis 1
; ]: here(X.Deeper*(Deeper(m))) ^ here(X.m);

(set-info :smt-lib-version 2.6)
(set-logic ALL)
(set-info :status unsat)
(declare-datatypes ((Name 0)) (((atom (id Int)) (bin (left Name) (right Name)))))
(declare-fun |$n1| () Name)
(declare-fun |$X| (Name) Bool)
(define-fun |$leaf| () Name (atom 0))
(declare-fun |$m| () Name)
(declare-fun |$n2| () Name)
; star1: given its parameters p, whether a name is in (fn(x) => {leaf.x})*(p01)
(declare-fun |$star1| (Name Name) Bool)
(declare-fun |$size1| (Name) Int)
(declare-fun |$n3| () Name)
(declare-fun |$here| (Name) Name)
(declare-fun |$inverse1| (Name) Name)

(define-fun term1 () Bool (not (and (|$X| |$n1|) (|$X| |$n3|) (< (|$size1| |$m|) (|$size1| |$n2|)) (|$star1| (bin |$leaf| |$m|) |$m|) (= |$n1| |$n3|))))
; least member of {leaf.m}, for n2
(assert (or (and (= (bin |$leaf| |$m|) (bin |$leaf| |$m|)) (not (< (|$size1| |$n2|) (|$size1| (bin |$leaf| |$m|))))) (not (|$star1| (bin |$leaf| |$m|) |$n2|))))
; hypothesis 1 `injective(here)` at n1.n2
(assert (= (bin |$n1| |$n2|) (|$inverse1| (|$here| (bin |$n1| |$n2|)))))
; hypothesis 1 `injective(here)` at n3.m
(assert (= (bin |$n3| |$m|) (|$inverse1| (|$here| (bin |$n3| |$m|)))))
; negated goal: n1 is in X, and n2 is in (fn(x) => {leaf.x})*(leaf.m), and n3 is in X, and here(n1.n2) = here(n3.m)
(assert (and (|$X| |$n1|) (|$star1| (bin |$leaf| |$m|) |$n2|) (|$X| |$n3|) (= (|$here| (bin |$n1| |$n2|)) (|$here| (bin |$n3| |$m|)))))
; least member of {leaf.m}, for right(n2)
(assert (or (and (= (bin |$leaf| |$m|) (bin |$leaf| |$m|)) (not (< (|$size1| (right |$n2|)) (|$size1| (bin |$leaf| |$m|))))) (not (|$star1| (bin |$leaf| |$m|) (right |$n2|)))))
; unfolding of (fn(x) => {leaf.x})*(leaf.m) at n2
(assert (or (not (|$star1| (bin |$leaf| |$m|) |$n2|)) (or (and ((_ is bin) |$n2|) (= |$leaf| (left |$n2|)) (= |$m| (right |$n2|))) (and (and ((_ is bin) |$n2|) (= |$leaf| (left |$n2|))) (|$star1| (bin |$leaf| |$m|) (right |$n2|))))))
; induction hypothesis at n1, m, n1
(assert (not (and (|$X| |$n1|) (< (|$size1| |$m|) (|$size1| |$n2|)) (|$star1| (bin |$leaf| |$m|) |$m|))))
; induction hypothesis at n1, m, n3
(assert term1)
; induction hypothesis at n3, m, n1
(assert term1)
; induction hypothesis at n3, m, n3
(assert (not (and (|$X| |$n3|) (< (|$size1| |$m|) (|$size1| |$n2|)) (|$star1| (bin |$leaf| |$m|) |$m|))))
; closure of (fn(x) => {leaf.x})*(leaf.m) at m
(assert (or (|$star1| (bin |$leaf| |$m|) |$m|) (not (and (and ((_ is bin) |$m|) (= |$leaf| (left |$m|))) (|$star1| (bin |$leaf| |$m|) (right |$m|))))))
; definition of size
(assert (= (|$size1| (bin |$leaf| |$m|)) (+ 1 (|$size1| |$leaf|) (|$size1| |$m|))))
; definition of size
(assert (= (|$size1| (bin |$n1| |$n2|)) (+ 1 (|$size1| |$n1|) (|$size1| |$n2|))))
; definition of size
(assert (= (|$size1| (bin |$n3| |$m|)) (+ 1 (|$size1| |$n3|) (|$size1| |$m|))))
; definition of size
(assert (or (= (|$size1| |$n2|) (+ 1 (|$size1| (left |$n2|)) (|$size1| (right |$n2|)))) (not ((_ is bin) |$n2|))))
; definition of size
(assert (or (= (|$size1| |$m|) (+ 1 (|$size1| (left |$m|)) (|$size1| (right |$m|)))) (not ((_ is bin) |$m|))))
; definition of size
(assert (< 0 (|$size1| |$n1|)))
; definition of size
(assert (= 1 (|$size1| |$leaf|)))
; definition of size
(assert (< 0 (|$size1| |$m|)))
; definition of size
(assert (< 0 (|$size1| |$n2|)))
; definition of size
(assert (< 0 (|$size1| |$n3|)))
; definition of size
(assert (< 0 (|$size1| (|$here| (bin |$n1| |$n2|)))))
; definition of size
(assert (< 0 (|$size1| (|$inverse1| (|$here| (bin |$n1| |$n2|))))))
; definition of size
(assert (< 0 (|$size1| (|$here| (bin |$n3| |$m|)))))
; definition of size
(assert (< 0 (|$size1| (|$inverse1| (|$here| (bin |$n3| |$m|))))))
; definition of size
(assert (< 0 (|$size1| (left |$n2|))))
; definition of size
(assert (< 0 (|$size1| (right |$n2|))))
; definition of size
(assert (< 0 (|$size1| (left |$m|))))
; definition of size
(assert (< 0 (|$size1| (right |$m|))))

(check-sat)
