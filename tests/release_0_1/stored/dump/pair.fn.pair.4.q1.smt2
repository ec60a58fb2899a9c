; Item: pair
; Typing rule: function
; Error if false: write-set
; Outcome: proved
; Query 1 of 1: direct, without normalization
; Obligation:
; idxtm Deeper = fn(depth) => leaf.depth;
; idxtm Path = fn(X) => X.Deeper*(leaf);
; lemma pair_4[here: Nm -> Nm, X, Y where
;     injective(here), // hypothesis 1
;     X ^ Y // hypothesis 2
; ]: here(Path(Y)) <= here(Path(X) | Path(Y));

(set-info :smt-lib-version 2.6)
(set-logic ALL)
(set-info :status unsat)
(declare-datatypes ((Name 0)) (((atom (id Int)) (bin (left Name) (right Name)))))
(declare-fun |$n1| () Name)
(declare-fun |$Y| (Name) Bool)
(declare-fun |$n2| () Name)
; star1: given its parameters p, whether a name is in (fn(x) => {leaf.x})*(leaf)
(declare-fun |$star1| (Name) Bool)
(define-fun |$leaf| () Name (atom 0))
(declare-fun |$size1| (Name) Int)
(declare-fun |$here| (Name) Name)
(declare-fun |$inverse1| (Name) Name)
(declare-fun |$X| (Name) Bool)

; least member of {leaf}, for n2
(assert (or (and (= |$leaf| |$leaf|) (not (< (|$size1| |$n2|) (|$size1| |$leaf|)))) (not (|$star1| |$n2|))))
; hypothesis 1 `injective(here)` at n1.n2
(assert (= (bin |$n1| |$n2|) (|$inverse1| (|$here| (bin |$n1| |$n2|)))))
; negated goal: n1 is in Y, and n2 is in (fn(x) => {leaf.x})*(leaf), and here(n1.n2) is not in here(X.(fn(depth) => leaf.depth)*(leaf) | Y.(fn(depth) => leaf.depth)*(leaf))
(assert (and (|$Y| |$n1|) (|$star1| |$n2|) (not (or (and (|$star1| |$n2|) (= (|$here| (bin |$n1| |$n2|)) (|$here| (bin |$n1| |$n2|))) (|$X| |$n1|)) (and (|$Y| |$n1|) (|$star1| |$n2|) (= (|$here| (bin |$n1| |$n2|)) (|$here| (bin |$n1| |$n2|))))))))

(check-sat)
