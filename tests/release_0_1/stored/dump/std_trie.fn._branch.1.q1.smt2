; Item: _branch
; Typing rule: function
; Error if false: write-set
; Outcome: proved
; Query 1 of 1: direct, without normalization
; Obligation:
; lemma _branch_1[here: Nm -> Nm, X where
;     injective(here) // hypothesis 1
; ]: here(X) <= here(X);

(set-info :smt-lib-version 2.6)
(set-logic ALL)
(set-info :status unsat)
(declare-datatypes ((Name 0)) (((atom (id Int)) (bin (left Name) (right Name)))))
(declare-fun |$n1| () Name)
(declare-fun |$X| (Name) Bool)
(declare-fun |$here| (Name) Name)
(declare-fun |$inverse1| (Name) Name)

; hypothesis 1 `injective(here)` at n1
(assert (= |$n1| (|$inverse1| (|$here| |$n1|))))
; negated goal: n1 is in X, and here(n1) is not in here(X)
(assert (and (|$X| |$n1|) (not (and (|$X| |$n1|) (= (|$here| |$n1|) (|$here| |$n1|))))))

(check-sat)
