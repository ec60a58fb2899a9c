; Item: _union_halves
; Typing rule: call
; Error if false: read-then-write
; Outcome: proved
; Query 1 of 1: direct, without normalization
; Obligation:
; idxtm Children = fn(position) => {@0.position, @1.position};
; idxtm Below = fn(position) => {@cell, @call}.Children*(position);
; lemma _union_halves_4[here: Nm -> Nm, p where
;     injective(here) // hypothesis 1
; ]: here(@call.p) ^ here(Below(@1.p));

(set-info :smt-lib-version 2.6)
(set-logic ALL)
(set-info :status unsat)
(declare-datatypes ((Name 0)) (((atom (id Int)) (bin (left Name) (right Name)))))
(define-fun |$@1| () Name (atom 0))
(declare-fun |$p| () Name)
(declare-fun |$n1| () Name)
; star1: given its parameters p, whether a name is in (fn(x) => {@0.x, @1.x})*(p01)
(declare-fun |$star1| (Name Name) Bool)
(declare-fun |$size1| (Name) Int)
(define-fun |$@call| () Name (atom 1))
(declare-fun |$here| (Name) Name)
(declare-fun |$inverse1| (Name) Name)
(define-fun |$@cell| () Name (atom 2))
(declare-fun |$n2| () Name)
; star2: given its parameters p, whether a name is in (fn(x) => {@0.x, @1.x})*(p02)
(declare-fun |$star2| (Name Name) Bool)
(declare-fun |$inverse2| (Name) Name)
(define-fun |$@0| () Name (atom 3))

(declare-fun case1 () Bool)
; least member of {@1.p}, for n1
(assert (=> case1 (or (and (= (bin |$@1| |$p|) (bin |$@1| |$p|)) (not (< (|$size1| |$n1|) (|$size1| (bin |$@1| |$p|))))) (not (|$star1| (bin |$@1| |$p|) |$n1|)))))
; hypothesis 1 `injective(here)` at @call.p
(assert (=> case1 (= (bin |$@call| |$p|) (|$inverse1| (|$here| (bin |$@call| |$p|))))))
; hypothesis 1 `injective(here)` at @cell.n1
(assert (=> case1 (= (bin |$@cell| |$n1|) (|$inverse1| (|$here| (bin |$@cell| |$n1|))))))
; negated goal: n1 is in (fn(x) => {@0.x, @1.x})*(@1.p), and here(@call.p) = here(@cell.n1)
(assert (=> case1 (and (|$star1| (bin |$@1| |$p|) |$n1|) (= (|$here| (bin |$@call| |$p|)) (|$here| (bin |$@cell| |$n1|))))))

(declare-fun case2 () Bool)
; least member of {@1.p}, for n2
(assert (=> case2 (or (and (= (bin |$@1| |$p|) (bin |$@1| |$p|)) (not (< (|$size1| |$n2|) (|$size1| (bin |$@1| |$p|))))) (not (|$star2| (bin |$@1| |$p|) |$n2|)))))
; hypothesis 1 `injective(here)` at @call.p
(assert (=> case2 (= (bin |$@call| |$p|) (|$inverse2| (|$here| (bin |$@call| |$p|))))))
; hypothesis 1 `injective(here)` at @call.n2
(assert (=> case2 (= (bin |$@call| |$n2|) (|$inverse2| (|$here| (bin |$@call| |$n2|))))))
; negated goal: n2 is in (fn(x) => {@0.x, @1.x})*(@1.p), and here(@call.p) = here(@call.n2)
(assert (=> case2 (and (|$star2| (bin |$@1| |$p|) |$n2|) (= (|$here| (bin |$@call| |$p|)) (|$here| (bin |$@call| |$n2|))))))
; least member of {@1.p}, for right(n2)
(assert (=> case2 (or (and (= (bin |$@1| |$p|) (bin |$@1| |$p|)) (not (< (|$size1| (right |$n2|)) (|$size1| (bin |$@1| |$p|))))) (not (|$star2| (bin |$@1| |$p|) (right |$n2|))))))
; unfolding of (fn(x) => {@0.x, @1.x})*(@1.p) at n2
(assert (=> case2 (or (not (|$star2| (bin |$@1| |$p|) |$n2|)) (or (and ((_ is bin) |$n2|) (= |$@1| (left |$n2|)) (= |$p| (right |$n2|))) (and (and ((_ is bin) |$n2|) (= (left |$n2|) |$@0|)) (|$star2| (bin |$@1| |$p|) (right |$n2|))) (and (|$star2| (bin |$@1| |$p|) (right |$n2|)) (and ((_ is bin) |$n2|) (= |$@1| (left |$n2|))))))))
; induction hypothesis at p
(assert (=> case2 (not (and (< (|$size1| |$p|) (|$size1| |$n2|)) (|$star2| (bin |$@1| |$p|) |$p|)))))
; closure of (fn(x) => {@0.x, @1.x})*(@1.p) at p
(assert (=> case2 (or (|$star2| (bin |$@1| |$p|) |$p|) (not (or (and (and ((_ is bin) |$p|) (= |$@0| (left |$p|))) (|$star2| (bin |$@1| |$p|) (right |$p|))) (and (|$star2| (bin |$@1| |$p|) (right |$p|)) (and ((_ is bin) |$p|) (= |$@1| (left |$p|)))))))))
; definition of size
(assert (=> case2 (= (|$size1| (bin |$@1| |$p|)) (+ 1 (|$size1| |$@1|) (|$size1| |$p|)))))
; definition of size
(assert (=> case2 (= (|$size1| (bin |$@call| |$p|)) (+ 1 (|$size1| |$@call|) (|$size1| |$p|)))))
; definition of size
(assert (=> case2 (= (|$size1| (bin |$@call| |$n2|)) (+ 1 (|$size1| |$@call|) (|$size1| |$n2|)))))
; definition of size
(assert (=> case2 (or (= (|$size1| |$n2|) (+ 1 (|$size1| (left |$n2|)) (|$size1| (right |$n2|)))) (not ((_ is bin) |$n2|)))))
; definition of size
(assert (=> case2 (or (= (|$size1| |$p|) (+ 1 (|$size1| (left |$p|)) (|$size1| (right |$p|)))) (not ((_ is bin) |$p|)))))
; definition of size
(assert (=> case2 (= 1 (|$size1| |$@1|))))
; definition of size
(assert (=> case2 (< 0 (|$size1| |$p|))))
; definition of size
(assert (=> case2 (< 0 (|$size1| |$n2|))))
; definition of size
(assert (=> case2 (= 1 (|$size1| |$@call|))))
; definition of size
(assert (=> case2 (< 0 (|$size1| (|$here| (bin |$@call| |$p|))))))
; definition of size
(assert (=> case2 (< 0 (|$size1| (|$inverse2| (|$here| (bin |$@call| |$p|)))))))
; definition of size
(assert (=> case2 (< 0 (|$size1| (|$here| (bin |$@call| |$n2|))))))
; definition of size
(assert (=> case2 (< 0 (|$size1| (|$inverse2| (|$here| (bin |$@call| |$n2|)))))))
; definition of size
(assert (=> case2 (< 0 (|$size1| (left |$n2|)))))
; definition of size
(assert (=> case2 (< 0 (|$size1| (right |$n2|)))))
; definition of size
(assert (=> case2 (= 1 (|$size1| |$@0|))))
; definition of size
(assert (=> case2 (< 0 (|$size1| (left |$p|)))))
; definition of size
(assert (=> case2 (< 0 (|$size1| (right |$p|)))))

; negated goal: it fails in some case
(assert (or case1 case2))

(check-sat)
