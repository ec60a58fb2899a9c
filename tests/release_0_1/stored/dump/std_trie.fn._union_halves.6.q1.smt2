; Item: _union_halves
; Typing rule: call
; Error if false: name-clash
; Outcome: proved
; Query 1 of 1: direct, without normalization
; Obligation:
; lemma _union_halves_6[here: Nm -> Nm, p where
;     injective(here) // hypothesis 1
; ]: here(@call.p) ^ here(@cell.p);

(set-info :smt-lib-version 2.6)
(set-logic ALL)
(set-info :status unsat)
(declare-datatypes ((Name 0)) (((atom (id Int)) (bin (left Name) (right Name)))))
(define-fun |$@call| () Name (atom 0))
(declare-fun |$p| () Name)
(declare-fun |$here| (Name) Name)
(declare-fun |$inverse1| (Name) Name)
(define-fun |$@cell| () Name (atom 1))

; hypothesis 1 `injective(here)` at @call.p
(assert (= (bin |$@call| |$p|) (|$inverse1| (|$here| (bin |$@call| |$p|)))))
; hypothesis 1 `injective(here)` at @cell.p
(assert (= (bin |$@cell| |$p|) (|$inverse1| (|$here| (bin |$@cell| |$p|)))))
; negated goal: here(@call.p) = here(@cell.p)
(assert (= (|$here| (bin |$@call| |$p|)) (|$here| (bin |$@cell| |$p|))))

(check-sat)
