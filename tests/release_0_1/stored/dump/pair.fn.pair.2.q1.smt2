; Item: pair
; Typing rule: call
; Error if false: name-clash
; Outcome: proved
; Query 1 of 1: direct, without normalization
; Obligation:
; idxtm Deeper = fn(depth) => leaf.depth;
; idxtm Path = fn(X) => X.Deeper*(leaf);
; lemma pair_2[here: Nm -> Nm, X, Y where
;     injective(here), // hypothesis 1
;     X ^ Y // hypothesis 2
; ]: here(Path(X)) ^ here(Path(Y));

(set-info :smt-lib-version 2.6)
(set-logic ALL)
(set-info :status unsat)
(declare-datatypes ((Name 0)) (((atom (id Int)) (bin (left Name) (right Name)))))
(declare-fun |$n1| () Name)
(declare-fun |$X| (Name) Bool)
(declare-fun |$n2| () Name)
; star1: given its parameters p, whether a name is in (fn(x) => {leaf.x})*(leaf)
(declare-fun |$star1| (Name) Bool)
(define-fun |$leaf| () Name (atom 0))
(declare-fun |$size1| (Name) Int)
(declare-fun |$n3| () Name)
(declare-fun |$Y| (Name) Bool)
(declare-fun |$n4| () Name)
(declare-fun |$here| (Name) Name)
(declare-fun |$inverse1| (Name) Name)

(define-fun term1 () Bool (or (= |$n2| |$leaf|) (and (and ((_ is bin) |$n2|) (= |$leaf| (left |$n2|))) (|$star1| (right |$n2|)))))
(define-fun term2 () Bool (or (= |$leaf| |$n4|) (and (and ((_ is bin) |$n4|) (= |$leaf| (left |$n4|))) (|$star1| (right |$n4|)))))
; least member of {leaf}, for n2
(assert (or (and (= |$leaf| |$leaf|) (not (< (|$size1| |$n2|) (|$size1| |$leaf|)))) (not (|$star1| |$n2|))))
; least member of {leaf}, for n4
(assert (or (and (= |$leaf| |$leaf|) (not (< (|$size1| |$n4|) (|$size1| |$leaf|)))) (not (|$star1| |$n4|))))
; hypothesis 1 `injective(here)` at n1.n2
(assert (= (bin |$n1| |$n2|) (|$inverse1| (|$here| (bin |$n1| |$n2|)))))
; hypothesis 1 `injective(here)` at n3.n4
(assert (= (bin |$n3| |$n4|) (|$inverse1| (|$here| (bin |$n3| |$n4|)))))
; negated goal: n1 is in X, and n2 is in (fn(x) => {leaf.x})*(leaf), and n3 is in Y, and n4 is in (fn(x) => {leaf.x})*(leaf), and here(n1.n2) = here(n3.n4)
(assert (and (|$X| |$n1|) (|$star1| |$n2|) (|$Y| |$n3|) (|$star1| |$n4|) (= (|$here| (bin |$n1| |$n2|)) (|$here| (bin |$n3| |$n4|)))))
; least member of {leaf}, for right(n2)
(assert (or (and (= |$leaf| |$leaf|) (not (< (|$size1| (right |$n2|)) (|$size1| |$leaf|)))) (not (|$star1| (right |$n2|)))))
; unfolding of (fn(x) => {leaf.x})*(leaf) at n2
(assert (or (not (|$star1| |$n2|)) term1))
; least member of {leaf}, for right(n4)
(assert (or (and (= |$leaf| |$leaf|) (not (< (|$size1| (right |$n4|)) (|$size1| |$leaf|)))) (not (|$star1| (right |$n4|)))))
; unfolding of (fn(x) => {leaf.x})*(leaf) at n4
(assert (or (not (|$star1| |$n4|)) term2))
; hypothesis 2 `X ^ Y` at n1
(assert (not (and (|$X| |$n1|) (|$Y| |$n1|))))
; induction hypothesis at n1, n2, n3, n2
(assert (not (and (|$X| |$n1|) (|$star1| |$n2|) (|$Y| |$n3|) (= |$n1| |$n3|) (< (+ (|$size1| |$n2|) (|$size1| |$n2|)) (+ (|$size1| |$n2|) (|$size1| |$n4|))))))
; induction hypothesis at n1, n4, n3, n4
(assert (not (and (|$X| |$n1|) (|$Y| |$n3|) (|$star1| |$n4|) (= |$n1| |$n3|) (< (+ (|$size1| |$n4|) (|$size1| |$n4|)) (+ (|$size1| |$n2|) (|$size1| |$n4|))))))
; induction hypothesis at n1, right(n2), n3, right(n2)
(assert (not (and (|$X| |$n1|) (|$Y| |$n3|) (|$star1| (right |$n2|)) (= |$n1| |$n3|) (< (+ (|$size1| (right |$n2|)) (|$size1| (right |$n2|))) (+ (|$size1| |$n2|) (|$size1| |$n4|))))))
; induction hypothesis at n1, right(n4), n3, right(n4)
(assert (not (and (|$X| |$n1|) (|$Y| |$n3|) (|$star1| (right |$n4|)) (= |$n1| |$n3|) (< (+ (|$size1| (right |$n4|)) (|$size1| (right |$n4|))) (+ (|$size1| |$n2|) (|$size1| |$n4|))))))
; closure of (fn(x) => {leaf.x})*(leaf) at n2
(assert (or (|$star1| |$n2|) (not term1)))
; closure of (fn(x) => {leaf.x})*(leaf) at n4
(assert (or (|$star1| |$n4|) (not term2)))
; definition of size
(assert (= (|$size1| (bin |$n1| |$n2|)) (+ 1 (|$size1| |$n1|) (|$size1| |$n2|))))
; definition of size
(assert (= (|$size1| (bin |$n3| |$n4|)) (+ 1 (|$size1| |$n3|) (|$size1| |$n4|))))
; definition of size
(assert (or (= (|$size1| |$n2|) (+ 1 (|$size1| (left |$n2|)) (|$size1| (right |$n2|)))) (not ((_ is bin) |$n2|))))
; definition of size
(assert (or (= (|$size1| |$n4|) (+ 1 (|$size1| (left |$n4|)) (|$size1| (right |$n4|)))) (not ((_ is bin) |$n4|))))
; definition of size
(assert (< 0 (|$size1| |$n1|)))
; definition of size
(assert (< 0 (|$size1| |$n2|)))
; definition of size
(assert (= (|$size1| |$leaf|) 1))
; definition of size
(assert (< 0 (|$size1| |$n3|)))
; definition of size
(assert (< 0 (|$size1| |$n4|)))
; definition of size
(assert (< 0 (|$size1| (|$here| (bin |$n1| |$n2|)))))
; definition of size
(assert (< 0 (|$size1| (|$inverse1| (|$here| (bin |$n1| |$n2|))))))
; definition of size
(assert (< 0 (|$size1| (|$here| (bin |$n3| |$n4|)))))
; definition of size
(assert (< 0 (|$size1| (|$inverse1| (|$here| (bin |$n3| |$n4|))))))
; definition of size
(assert (< 0 (|$size1| (left |$n2|))))
; definition of size
(assert (< 0 (|$size1| (right |$n2|))))
; definition of size
(assert (< 0 (|$size1| (left |$n4|))))
; definition of size
(assert (< 0 (|$size1| (right |$n4|))))

(check-sat)
