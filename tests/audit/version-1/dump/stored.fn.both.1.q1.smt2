; Item: both
; Typing rule: ref
; Error if false: name-clash
; Outcome: proved
; Query 1 of 1: direct, without normalization
; Obligation:
; lemma both_1[here: Nm -> Nm, X where
;     injective(here) // hypothesis 1
; ]: here(@a.X) ^ here(@b.X);

(set-info :smt-lib-version 2.6)
(set-logic ALL)
(set-info :status unsat)
(declare-datatypes ((Name 0)) (((atom (id Int)) (bin (left Name) (right Name)))))
(declare-fun |$n1| () Name)
(declare-fun |$X| (Name) Bool)
(declare-fun |$n2| () Name)
(define-fun |$@a| () Name (atom 0))
(declare-fun |$here| (Name) Name)
(declare-fun |$inverse1| (Name) Name)
(define-fun |$@b| () Name (atom 1))

; hypothesis 1 `injective(here)` at @a.n1
(assert (= (bin |$@a| |$n1|) (|$inverse1| (|$here| (bin |$@a| |$n1|)))))
; hypothesis 1 `injective(here)` at @b.n2
(assert (= (bin |$@b| |$n2|) (|$inverse1| (|$here| (bin |$@b| |$n2|)))))
; negated goal: n1 is in X, and n2 is in X, and here(@a.n1) = here(@b.n2)
(assert (and (|$X| |$n1|) (|$X| |$n2|) (= (|$here| (bin |$@a| |$n1|)) (|$here| (bin |$@b| |$n2|)))))

(check-sat)
