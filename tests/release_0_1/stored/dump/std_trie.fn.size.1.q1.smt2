; Item: size
; Typing rule: function
; Error if false: write-set
; Outcome: proved
; Query 1 of 1: direct, without normalization
; Obligation:
; idxtm Children = fn(position) => {@0.position, @1.position};
; idxtm Below = fn(position) => {@cell, @call}.Children*(position);
; idxtm Positions = Below(leaf);
; lemma size_1[here: Nm -> Nm where
;     injective(here) // hypothesis 1
; ]: here(Positions) <= here(Positions);

(set-info :smt-lib-version 2.6)
(set-logic ALL)
(set-info :status unsat)
(declare-datatypes ((Name 0)) (((atom (id Int)) (bin (left Name) (right Name)))))
(declare-fun |$n1| () Name)
; star1: given its parameters p, whether a name is in (fn(x) => {@0.x, @1.x})*(leaf)
(declare-fun |$star1| (Name) Bool)
(define-fun |$leaf| () Name (atom 0))
(declare-fun |$size1| (Name) Int)
(define-fun |$@cell| () Name (atom 1))
(declare-fun |$here| (Name) Name)
(declare-fun |$inverse1| (Name) Name)
(declare-fun |$n2| () Name)
(define-fun |$@call| () Name (atom 2))
(declare-fun |$inverse2| (Name) Name)

(declare-fun case1 () Bool)
; least member of {leaf}, for n1
(assert (=> case1 (or (and (= |$leaf| |$leaf|) (not (< (|$size1| |$n1|) (|$size1| |$leaf|)))) (not (|$star1| |$n1|)))))
; hypothesis 1 `injective(here)` at @cell.n1
(assert (=> case1 (= (bin |$@cell| |$n1|) (|$inverse1| (|$here| (bin |$@cell| |$n1|))))))
; negated goal: n1 is in (fn(x) => {@0.x, @1.x})*(leaf), and here(@cell.n1) is not in here({@cell, @call}.(fn(position) => {@0.position, @1.position})*(leaf))
(assert (=> case1 (and (|$star1| |$n1|) (not (and (|$star1| |$n1|) (= (|$here| (bin |$@cell| |$n1|)) (|$here| (bin |$@cell| |$n1|))))))))

(declare-fun case2 () Bool)
; least member of {leaf}, for n2
(assert (=> case2 (or (and (= |$leaf| |$leaf|) (not (< (|$size1| |$n2|) (|$size1| |$leaf|)))) (not (|$star1| |$n2|)))))
; hypothesis 1 `injective(here)` at @call.n2
(assert (=> case2 (= (bin |$@call| |$n2|) (|$inverse2| (|$here| (bin |$@call| |$n2|))))))
; negated goal: n2 is in (fn(x) => {@0.x, @1.x})*(leaf), and here(@call.n2) is not in here({@cell, @call}.(fn(position) => {@0.position, @1.position})*(leaf))
(assert (=> case2 (and (|$star1| |$n2|) (not (and (|$star1| |$n2|) (= (|$here| (bin |$@call| |$n2|)) (|$here| (bin |$@call| |$n2|))))))))

; negated goal: it fails in some case
(assert (or case1 case2))

(check-sat)
