; Item: _update
; Typing rule: function
; Error if false: write-set
; Outcome: proved
; Query 1 of 1: direct, without normalization
; Obligation:
; idxtm Deeper = fn(depth) => leaf.depth;
; lemma _update_3[here: Nm -> Nm, X, m where
;     injective(here) // hypothesis 1
; ]: here(X.Deeper*(Deeper(m))) <= here(X.Deeper*(m));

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
(declare-fun |$here| (Name) Name)
(declare-fun |$inverse1| (Name) Name)

(define-fun term1 () Bool (or (and ((_ is bin) (right |$n2|)) (= |$leaf| (left (right |$n2|))) (= |$m| (right (right |$n2|)))) (and (and ((_ is bin) (right |$n2|)) (= |$leaf| (left (right |$n2|)))) (|$star1| (bin |$leaf| |$m|) (right (right |$n2|))))))
(define-fun term2 () Bool (or (= |$m| (right |$n2|)) (and (and ((_ is bin) (right |$n2|)) (= |$leaf| (left (right |$n2|)))) (|$star1| |$m| (right (right |$n2|))))))
; least member of {leaf.m}, for n2
(assert (or (and (= (bin |$leaf| |$m|) (bin |$leaf| |$m|)) (not (< (|$size1| |$n2|) (|$size1| (bin |$leaf| |$m|))))) (not (|$star1| (bin |$leaf| |$m|) |$n2|))))
; hypothesis 1 `injective(here)` at n1.n2
(assert (= (bin |$n1| |$n2|) (|$inverse1| (|$here| (bin |$n1| |$n2|)))))
; negated goal: n1 is in X, and n2 is in (fn(x) => {leaf.x})*(leaf.m), and here(n1.n2) is not in here(X.(fn(depth) => leaf.depth)*(m))
(assert (and (|$X| |$n1|) (|$star1| (bin |$leaf| |$m|) |$n2|) (not (and (|$X| |$n1|) (= (|$here| (bin |$n1| |$n2|)) (|$here| (bin |$n1| |$n2|))) (|$star1| |$m| |$n2|)))))
; least member of {leaf.m}, for right(n2)
(assert (or (and (= (bin |$leaf| |$m|) (bin |$leaf| |$m|)) (not (< (|$size1| (right |$n2|)) (|$size1| (bin |$leaf| |$m|))))) (not (|$star1| (bin |$leaf| |$m|) (right |$n2|)))))
; unfolding of (fn(x) => {leaf.x})*(leaf.m) at n2
(assert (or (not (|$star1| (bin |$leaf| |$m|) |$n2|)) (or (and ((_ is bin) |$n2|) (= |$leaf| (left |$n2|)) (= |$m| (right |$n2|))) (and (and ((_ is bin) |$n2|) (= |$leaf| (left |$n2|))) (|$star1| (bin |$leaf| |$m|) (right |$n2|))))))
; closure of (fn(x) => {leaf.x})*(m) at n2
(assert (or (|$star1| |$m| |$n2|) (not (or (= |$m| |$n2|) (and (and ((_ is bin) |$n2|) (= |$leaf| (left |$n2|))) (|$star1| |$m| (right |$n2|)))))))
; least member of {leaf.m}, for right(right(n2))
(assert (or (and (= (bin |$leaf| |$m|) (bin |$leaf| |$m|)) (not (< (|$size1| (right (right |$n2|))) (|$size1| (bin |$leaf| |$m|))))) (not (|$star1| (bin |$leaf| |$m|) (right (right |$n2|))))))
; unfolding of (fn(x) => {leaf.x})*(leaf.m) at right(n2)
(assert (or (not (|$star1| (bin |$leaf| |$m|) (right |$n2|))) term1))
; closure of (fn(x) => {leaf.x})*(m) at right(n2)
(assert (or (|$star1| |$m| (right |$n2|)) (not term2)))
; least member of {m}, for right(n2)
(assert (or (not (< (|$size1| (right |$n2|)) (|$size1| |$m|))) (not (|$star1| |$m| (right |$n2|)))))
; induction hypothesis at n1, right(n2)
(assert (or (and (|$X| |$n1|) (|$star1| |$m| (right |$n2|))) (not (and (|$X| |$n1|) (|$star1| (bin |$leaf| |$m|) (right |$n2|)) (< (|$size1| (right |$n2|)) (|$size1| |$n2|))))))
; least member of {m}, for right(right(n2))
(assert (or (not (< (|$size1| (right (right |$n2|))) (|$size1| |$m|))) (not (|$star1| |$m| (right (right |$n2|))))))
; induction hypothesis at n1, right(right(n2))
(assert (or (and (|$X| |$n1|) (|$star1| |$m| (right (right |$n2|)))) (not (and (|$X| |$n1|) (|$star1| (bin |$leaf| |$m|) (right (right |$n2|))) (< (|$size1| (right (right |$n2|))) (|$size1| |$n2|))))))
; closure of (fn(x) => {leaf.x})*(leaf.m) at right(n2)
(assert (or (|$star1| (bin |$leaf| |$m|) (right |$n2|)) (not term1)))
; unfolding of (fn(x) => {leaf.x})*(m) at right(n2)
(assert (or term2 (not (|$star1| |$m| (right |$n2|)))))
; definition of size
(assert (= (|$size1| (bin |$leaf| |$m|)) (+ 1 (|$size1| |$leaf|) (|$size1| |$m|))))
; definition of size
(assert (= (|$size1| (bin |$n1| |$n2|)) (+ 1 (|$size1| |$n1|) (|$size1| |$n2|))))
; definition of size
(assert (or (= (|$size1| |$n2|) (+ 1 (|$size1| (left |$n2|)) (|$size1| (right |$n2|)))) (not ((_ is bin) |$n2|))))
; definition of size
(assert (or (= (|$size1| (right |$n2|)) (+ 1 (|$size1| (left (right |$n2|))) (|$size1| (right (right |$n2|))))) (not ((_ is bin) (right |$n2|)))))
; definition of size
(assert (< 0 (|$size1| |$n1|)))
; definition of size
(assert (= 1 (|$size1| |$leaf|)))
; definition of size
(assert (< 0 (|$size1| |$m|)))
; definition of size
(assert (< 0 (|$size1| |$n2|)))
; definition of size
(assert (< 0 (|$size1| (|$here| (bin |$n1| |$n2|)))))
; definition of size
(assert (< 0 (|$size1| (|$inverse1| (|$here| (bin |$n1| |$n2|))))))
; definition of size
(assert (< 0 (|$size1| (left |$n2|))))
; definition of size
(assert (< 0 (|$size1| (right |$n2|))))
; definition of size
(assert (< 0 (|$size1| (left (right |$n2|)))))
; definition of size
(assert (< 0 (|$size1| (right (right |$n2|)))))

(check-sat)
