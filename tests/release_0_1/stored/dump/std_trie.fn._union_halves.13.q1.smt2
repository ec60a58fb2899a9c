; Item: _union_halves
; Typing rule: function
; Error if false: write-set
; Outcome: proved
; Query 1 of 1: direct, without normalization
; Obligation:
; idxtm Children = fn(position) => {@0.position, @1.position};
; idxtm Below = fn(position) => {@cell, @call}.Children*(position);
; lemma _union_halves_13[here: Nm -> Nm, p where
;     injective(here) // hypothesis 1
; ]: here(@cell.p) <= here(Below(p));

(set-info :smt-lib-version 2.6)
(set-logic ALL)
(set-info :status unsat)
(declare-datatypes ((Name 0)) (((atom (id Int)) (bin (left Name) (right Name)))))
(define-fun |$@cell| () Name (atom 0))
(declare-fun |$p| () Name)
(declare-fun |$here| (Name) Name)
(declare-fun |$inverse1| (Name) Name)
; star1: given its parameters p, whether a name is in (fn(x) => {@0.x, @1.x})*(p01)
(declare-fun |$star1| (Name Name) Bool)

; hypothesis 1 `injective(here)` at @cell.p
(assert (= (bin |$@cell| |$p|) (|$inverse1| (|$here| (bin |$@cell| |$p|)))))
; negated goal: here(@cell.p) is not in here({@cell, @call}.(fn(position) => {@0.position, @1.position})*(p))
(assert (not (and (= (|$here| (bin |$@cell| |$p|)) (|$here| (bin |$@cell| |$p|))) (|$star1| |$p| |$p|))))
; closure of (fn(x) => {@0.x, @1.x})*(p) at p
(assert (|$star1| |$p| |$p|))

(check-sat)
