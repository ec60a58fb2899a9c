; Item: _build
; Typing rule: call
; Error if false: name-clash
; Outcome: proved
; Query 1 of 1: direct, without normalization
; Obligation:
; idxtm Children = fn(position) => {@0.position, @1.position};
; idxtm Below = fn(position) => {@cell, @call}.Children*(position);
; lemma _build_2[here: Nm -> Nm, p where
;     injective(here) // hypothesis 1
; ]: here(Below(@0.p)) ^ here(@cell.p);

(set-info :smt-lib-version 2.6)
(set-logic ALL)
(set-info :status unsat)
(declare-datatypes ((Name 0)) (((atom (id Int)) (bin (left Name) (right Name)))))
(define-fun |$@0| () Name (atom 0))
(declare-fun |$p| () Name)
(declare-fun |$n1| () Name)
; star1: given its parameters p, whether a name is in (fn(x) => {@0.x, @1.x})*(p01)
(declare-fun |$star1| (Name Name) Bool)
(declare-fun |$size1| (Name) Int)
(define-fun |$@cell| () Name (atom 1))
(declare-fun |$here| (Name) Name)
(declare-fun |$inverse1| (Name) Name)
(define-fun |$@1| () Name (atom 2))
(declare-fun |$n2| () Name)
; star2: given its parameters p, whether a name is in (fn(x) => {@0.x, @1.x})*(p02)
(declare-fun |$star2| (Name Name) Bool)
(define-fun |$@call| () Name (atom 3))
(declare-fun |$inverse2| (Name) Name)

(declare-fun case1 () Bool)
; least member of {@0.p}, for n1
(assert (=> case1 (or (and (= (bin |$@0| |$p|) (bin |$@0| |$p|)) (not (< (|$size1| |$n1|) (|$size1| (bin |$@0| |$p|))))) (not (|$star1| (bin |$@0| |$p|) |$n1|)))))
; hypothesis 1 `injective(here)` at @cell.n1
(assert (=> case1 (= (bin |$@cell| |$n1|) (|$inverse1| (|$here| (bin |$@cell| |$n1|))))))
; hypothesis 1 `injective(here)` at @cell.p
(assert (=> case1 (= (bin |$@cell| |$p|) (|$inverse1| (|$here| (bin |$@cell| |$p|))))))
; negated goal: n1 is in (fn(x) => {@0.x, @1.x})*(@0.p), and here(@cell.n1) = here(@cell.p)
(assert (=> case1 (and (|$star1| (bin |$@0| |$p|) |$n1|) (= (|$here| (bin |$@cell| |$n1|)) (|$here| (bin |$@cell| |$p|))))))
; least member of {@0.p}, for right(n1)
(assert (=> case1 (or (and (= (bin |$@0| |$p|) (bin |$@0| |$p|)) (not (< (|$size1| (right |$n1|)) (|$size1| (bin |$@0| |$p|))))) (not (|$star1| (bin |$@0| |$p|) (right |$n1|))))))
; unfolding of (fn(x) => {@0.x, @1.x})*(@0.p) at n1
(assert (=> case1 (or (not (|$star1| (bin |$@0| |$p|) |$n1|)) (or (and ((_ is bin) |$n1|) (= |$@0| (left |$n1|)) (= |$p| (right |$n1|))) (and (and ((_ is bin) |$n1|) (= |$@0| (left |$n1|))) (|$star1| (bin |$@0| |$p|) (right |$n1|))) (and (|$star1| (bin |$@0| |$p|) (right |$n1|)) (and ((_ is bin) |$n1|) (= (left |$n1|) |$@1|)))))))
; induction hypothesis at p
(assert (=> case1 (not (and (< (|$size1| |$p|) (|$size1| |$n1|)) (|$star1| (bin |$@0| |$p|) |$p|)))))
; closure of (fn(x) => {@0.x, @1.x})*(@0.p) at p
(assert (=> case1 (or (|$star1| (bin |$@0| |$p|) |$p|) (not (or (and (and ((_ is bin) |$p|) (= |$@0| (left |$p|))) (|$star1| (bin |$@0| |$p|) (right |$p|))) (and (|$star1| (bin |$@0| |$p|) (right |$p|)) (and ((_ is bin) |$p|) (= |$@1| (left |$p|)))))))))
; definition of size
(assert (=> case1 (= (|$size1| (bin |$@0| |$p|)) (+ 1 (|$size1| |$@0|) (|$size1| |$p|)))))
; definition of size
(assert (=> case1 (= (|$size1| (bin |$@cell| |$n1|)) (+ 1 (|$size1| |$@cell|) (|$size1| |$n1|)))))
; definition of size
(assert (=> case1 (= (|$size1| (bin |$@cell| |$p|)) (+ 1 (|$size1| |$@cell|) (|$size1| |$p|)))))
; definition of size
(assert (=> case1 (or (= (|$size1| |$n1|) (+ 1 (|$size1| (left |$n1|)) (|$size1| (right |$n1|)))) (not ((_ is bin) |$n1|)))))
; definition of size
(assert (=> case1 (or (= (|$size1| |$p|) (+ 1 (|$size1| (left |$p|)) (|$size1| (right |$p|)))) (not ((_ is bin) |$p|)))))
; definition of size
(assert (=> case1 (= 1 (|$size1| |$@0|))))
; definition of size
(assert (=> case1 (< 0 (|$size1| |$p|))))
; definition of size
(assert (=> case1 (< 0 (|$size1| |$n1|))))
; definition of size
(assert (=> case1 (= 1 (|$size1| |$@cell|))))
; definition of size
(assert (=> case1 (< 0 (|$size1| (|$here| (bin |$@cell| |$n1|))))))
; definition of size
(assert (=> case1 (< 0 (|$size1| (|$inverse1| (|$here| (bin |$@cell| |$n1|)))))))
; definition of size
(assert (=> case1 (< 0 (|$size1| (|$here| (bin |$@cell| |$p|))))))
; definition of size
(assert (=> case1 (< 0 (|$size1| (|$inverse1| (|$here| (bin |$@cell| |$p|)))))))
; definition of size
(assert (=> case1 (< 0 (|$size1| (left |$n1|)))))
; definition of size
(assert (=> case1 (< 0 (|$size1| (right |$n1|)))))
; definition of size
(assert (=> case1 (= 1 (|$size1| |$@1|))))
; definition of size
(assert (=> case1 (< 0 (|$size1| (left |$p|)))))
; definition of size
(assert (=> case1 (< 0 (|$size1| (right |$p|)))))

(declare-fun case2 () Bool)
; least member of {@0.p}, for n2
(assert (=> case2 (or (and (= (bin |$@0| |$p|) (bin |$@0| |$p|)) (not (< (|$size1| |$n2|) (|$size1| (bin |$@0| |$p|))))) (not (|$star2| (bin |$@0| |$p|) |$n2|)))))
; hypothesis 1 `injective(here)` at @call.n2
(assert (=> case2 (= (bin |$@call| |$n2|) (|$inverse2| (|$here| (bin |$@call| |$n2|))))))
; hypothesis 1 `injective(here)` at @cell.p
(assert (=> case2 (= (bin |$@cell| |$p|) (|$inverse2| (|$here| (bin |$@cell| |$p|))))))
; negated goal: n2 is in (fn(x) => {@0.x, @1.x})*(@0.p), and here(@call.n2) = here(@cell.p)
(assert (=> case2 (and (|$star2| (bin |$@0| |$p|) |$n2|) (= (|$here| (bin |$@call| |$n2|)) (|$here| (bin |$@cell| |$p|))))))

; negated goal: it fails in some case
(assert (or case1 case2))

(check-sat)
