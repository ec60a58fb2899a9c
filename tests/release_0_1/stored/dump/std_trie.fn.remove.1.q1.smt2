; Item: remove
; Typing rule: function
; Error if false: write-set
; Outcome: proved
; Query 1 of 1: direct, without normalization
; Obligation:
; idxtm Deeper = fn(depth) => leaf.depth;
; idxtm Path = fn(X) => X.Deeper*(leaf);
; lemma remove_1[here: Nm -> Nm, X where
;     injective(here) // hypothesis 1
; ]: here(X.Deeper*(leaf)) <= here(Path(X));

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
(declare-fun |$here| (Name) Name)
(declare-fun |$inverse1| (Name) Name)

; least member of {leaf}, for n2
(assert (or (and (= |$leaf| |$leaf|) (not (< (|$size1| |$n2|) (|$size1| |$leaf|)))) (not (|$star1| |$n2|))))
; hypothesis 1 `injective(here)` at n1.n2
(assert (= (bin |$n1| |$n2|) (|$inverse1| (|$here| (bin |$n1| |$n2|)))))
; negated goal: n1 is in X, and n2 is in (fn(x) => {leaf.x})*(leaf), and here(n1.n2) is not in here(X.(fn(depth) => leaf.depth)*(leaf))
(assert (and (|$X| |$n1|) (|$star1| |$n2|) (not (and (|$X| |$n1|) (|$star1| |$n2|) (= (|$here| (bin |$n1| |$n2|)) (|$here| (bin |$n1| |$n2|)))))))

(check-sat)
