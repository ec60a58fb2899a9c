; Item: _update
; Typing rule: function
; Error if false: write-set
; Outcome: proved
; Query 1 of 1: direct, without normalization
; Obligation:
; idxtm Deeper = fn(depth) => leaf.depth;
; lemma _update_4[here: Nm -> Nm, X, m where
;     injective(here) // hypothesis 1
; ]: here(X.m) <= here(X.Deeper*(m));

(set-info :smt-lib-version 2.6)
(set-logic ALL)
(set-info :status unsat)
(declare-datatypes ((Name 0)) (((atom (id Int)) (bin (left Name) (right Name)))))
(declare-fun |$n1| () Name)
(declare-fun |$X| (Name) Bool)
(declare-fun |$m| () Name)
(declare-fun |$here| (Name) Name)
(declare-fun |$inverse1| (Name) Name)
; star1: given its parameters p, whether a name is in (fn(x) => {leaf.x})*(p01)
(declare-fun |$star1| (Name Name) Bool)

; hypothesis 1 `injective(here)` at n1.m
(assert (= (bin |$n1| |$m|) (|$inverse1| (|$here| (bin |$n1| |$m|)))))
; negated goal: n1 is in X, and here(n1.m) is not in here(X.(fn(depth) => leaf.depth)*(m))
(assert (and (|$X| |$n1|) (not (and (|$X| |$n1|) (= (|$here| (bin |$n1| |$m|)) (|$here| (bin |$n1| |$m|))) (|$star1| |$m| |$m|)))))
; closure of (fn(x) => {leaf.x})*(m) at m
(assert (|$star1| |$m| |$m|))

(check-sat)
