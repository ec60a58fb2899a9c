; Item: _union
; Typing rule: function
; Error if false: write-set
; Outcome: proved
; Query 1 of 1: direct, without normalization
; Obligation:
; idxtm Children = fn(position) => {@0.position, @1.position};
; idxtm Below = fn(position) => {@cell, @call}.Children*(position);
; lemma _union_2[here: Nm -> Nm, p where
;     injective(here) // hypothesis 1
; ]: here(Below(p)) <= here(Below(p));

(set-info :smt-lib-version 2.6)
(set-logic ALL)
(set-info :status unsat)
(declare-datatypes ((Name 0)) (((atom (id Int)) (bin (left Name) (right Name)))))
(declare-fun |$p| () Name)
(declare-fun |$n1| () Name)
; star1: given its parameters p, whether a name is in (fn(x) => {@0.x, @1.x})*(p01)
(declare-fun |$star1| (Name Name) Bool)
(declare-fun |$size1| (Name) Int)
(define-fun |$@cell| () Name (atom 0))
(declare-fun |$here| (Name) Name)
(declare-fun |$inverse1| (Name) Name)
(declare-fun |$n2| () Name)
; star2: given its parameters p, whether a name is in (fn(x) => {@0.x, @1.x})*(p02)
(declare-fun |$star2| (Name Name) Bool)
(define-fun |$@call| () Name (atom 1))
(declare-fun |$inverse2| (Name) Name)

(declare-fun case1 () Bool)
; least member of {p}, for n1
(assert (=> case1 (or (and (= |$p| |$p|) (not (< (|$size1| |$n1|) (|$size1| |$p|)))) (not (|$star1| |$p| |$n1|)))))
; hypothesis 1 `injective(here)` at @cell.n1
(assert (=> case1 (= (bin |$@cell| |$n1|) (|$inverse1| (|$here| (bin |$@cell| |$n1|))))))
; negated goal: n1 is in (fn(x) => {@0.x, @1.x})*(p), and here(@cell.n1) is not in here({@cell, @call}.(fn(position) => {@0.position, @1.position})*(p))
(assert (=> case1 (and (|$star1| |$p| |$n1|) (not (and (|$star1| |$p| |$n1|) (= (|$here| (bin |$@cell| |$n1|)) (|$here| (bin |$@cell| |$n1|))))))))

(declare-fun case2 () Bool)
; least member of {p}, for n2
(assert (=> case2 (or (and (= |$p| |$p|) (not (< (|$size1| |$n2|) (|$size1| |$p|)))) (not (|$star2| |$p| |$n2|)))))
; hypothesis 1 `injective(here)` at @call.n2
(assert (=> case2 (= (bin |$@call| |$n2|) (|$inverse2| (|$here| (bin |$@call| |$n2|))))))
; negated goal: n2 is in (fn(x) => {@0.x, @1.x})*(p), and here(@call.n2) is not in here({@cell, @call}.(fn(position) => {@0.position, @1.position})*(p))
(assert (=> case2 (and (|$star2| |$p| |$n2|) (not (and (|$star2| |$p| |$n2|) (= (|$here| (bin |$@call| |$n2|)) (|$here| (bin |$@call| |$n2|))))))))

; negated goal: it fails in some case
(assert (or case1 case2))

(check-sat)
