; Item: _union_halves
; Typing rule: call
; Error if false: name-clash
; Outcome: proved
; Query 1 of 1: direct, without normalization
; Obligation:
; idxtm Children = fn(position) => {@0.position, @1.position};
; idxtm Below = fn(position) => {@cell, @call}.Children*(position);
; lemma _union_halves_5[here: Nm -> Nm, p where
;     injective(here) // hypothesis 1
; ]: here(Below(@0.p)) ^ here(Below(@1.p));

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
(define-fun |$@1| () Name (atom 1))
(declare-fun |$n2| () Name)
(define-fun |$@cell| () Name (atom 2))
(declare-fun |$here| (Name) Name)
(declare-fun |$inverse1| (Name) Name)
(declare-fun |$n3| () Name)
; star2: given its parameters p, whether a name is in (fn(x) => {@0.x, @1.x})*(p02)
(declare-fun |$star2| (Name Name) Bool)
(declare-fun |$n4| () Name)
(declare-fun |$inverse2| (Name) Name)
(define-fun |$@call| () Name (atom 3))
(declare-fun |$n5| () Name)
; star3: given its parameters p, whether a name is in (fn(x) => {@0.x, @1.x})*(p03)
(declare-fun |$star3| (Name Name) Bool)
(declare-fun |$n6| () Name)
(declare-fun |$inverse3| (Name) Name)
(declare-fun |$n7| () Name)
; star4: given its parameters p, whether a name is in (fn(x) => {@0.x, @1.x})*(p04)
(declare-fun |$star4| (Name Name) Bool)
(declare-fun |$n8| () Name)
(declare-fun |$inverse4| (Name) Name)

(declare-fun case1 () Bool)
(define-fun term1 () Bool (or (and ((_ is bin) |$n1|) (= |$@0| (left |$n1|)) (= |$p| (right |$n1|))) (and (and ((_ is bin) |$n1|) (= |$@0| (left |$n1|))) (|$star1| (bin |$@0| |$p|) (right |$n1|))) (and (|$star1| (bin |$@0| |$p|) (right |$n1|)) (and ((_ is bin) |$n1|) (= |$@1| (left |$n1|))))))
(define-fun term2 () Bool (or (and ((_ is bin) |$n2|) (= |$@1| (left |$n2|)) (= |$p| (right |$n2|))) (and (and ((_ is bin) |$n2|) (= |$@0| (left |$n2|))) (|$star1| (bin |$@1| |$p|) (right |$n2|))) (and (|$star1| (bin |$@1| |$p|) (right |$n2|)) (and ((_ is bin) |$n2|) (= |$@1| (left |$n2|))))))
; least member of {@0.p}, for n1
(assert (=> case1 (or (and (= (bin |$@0| |$p|) (bin |$@0| |$p|)) (not (< (|$size1| |$n1|) (|$size1| (bin |$@0| |$p|))))) (not (|$star1| (bin |$@0| |$p|) |$n1|)))))
; least member of {@1.p}, for n2
(assert (=> case1 (or (and (= (bin |$@1| |$p|) (bin |$@1| |$p|)) (not (< (|$size1| |$n2|) (|$size1| (bin |$@1| |$p|))))) (not (|$star1| (bin |$@1| |$p|) |$n2|)))))
; hypothesis 1 `injective(here)` at @cell.n1
(assert (=> case1 (= (bin |$@cell| |$n1|) (|$inverse1| (|$here| (bin |$@cell| |$n1|))))))
; hypothesis 1 `injective(here)` at @cell.n2
(assert (=> case1 (= (bin |$@cell| |$n2|) (|$inverse1| (|$here| (bin |$@cell| |$n2|))))))
; negated goal: n1 is in (fn(x) => {@0.x, @1.x})*(@0.p), and n2 is in (fn(x) => {@0.x, @1.x})*(@1.p), and here(@cell.n1) = here(@cell.n2)
(assert (=> case1 (and (|$star1| (bin |$@0| |$p|) |$n1|) (|$star1| (bin |$@1| |$p|) |$n2|) (= (|$here| (bin |$@cell| |$n1|)) (|$here| (bin |$@cell| |$n2|))))))
; least member of {@0.p}, for right(n1)
(assert (=> case1 (or (and (= (bin |$@0| |$p|) (bin |$@0| |$p|)) (not (< (|$size1| (right |$n1|)) (|$size1| (bin |$@0| |$p|))))) (not (|$star1| (bin |$@0| |$p|) (right |$n1|))))))
; unfolding of (fn(x) => {@0.x, @1.x})*(@0.p) at n1
(assert (=> case1 (or (not (|$star1| (bin |$@0| |$p|) |$n1|)) term1)))
; least member of {@1.p}, for right(n2)
(assert (=> case1 (or (and (= (bin |$@1| |$p|) (bin |$@1| |$p|)) (not (< (|$size1| (right |$n2|)) (|$size1| (bin |$@1| |$p|))))) (not (|$star1| (bin |$@1| |$p|) (right |$n2|))))))
; unfolding of (fn(x) => {@0.x, @1.x})*(@1.p) at n2
(assert (=> case1 (or (not (|$star1| (bin |$@1| |$p|) |$n2|)) term2)))
; induction hypothesis at n1, n1
(assert (=> case1 (not (and (|$star1| (bin |$@0| |$p|) |$n1|) (< (+ (|$size1| |$n1|) (|$size1| |$n1|)) (+ (|$size1| |$n1|) (|$size1| |$n2|))) (|$star1| (bin |$@1| |$p|) |$n1|)))))
; induction hypothesis at n2, n2
(assert (=> case1 (not (and (|$star1| (bin |$@1| |$p|) |$n2|) (< (+ (|$size1| |$n2|) (|$size1| |$n2|)) (+ (|$size1| |$n1|) (|$size1| |$n2|))) (|$star1| (bin |$@0| |$p|) |$n2|)))))
; induction hypothesis at right(n1), right(n1)
(assert (=> case1 (not (and (|$star1| (bin |$@0| |$p|) (right |$n1|)) (< (+ (|$size1| (right |$n1|)) (|$size1| (right |$n1|))) (+ (|$size1| |$n1|) (|$size1| |$n2|))) (|$star1| (bin |$@1| |$p|) (right |$n1|))))))
; induction hypothesis at right(n2), right(n2)
(assert (=> case1 (not (and (|$star1| (bin |$@1| |$p|) (right |$n2|)) (< (+ (|$size1| (right |$n2|)) (|$size1| (right |$n2|))) (+ (|$size1| |$n1|) (|$size1| |$n2|))) (|$star1| (bin |$@0| |$p|) (right |$n2|))))))
; closure of (fn(x) => {@0.x, @1.x})*(@0.p) at n1
(assert (=> case1 (or (|$star1| (bin |$@0| |$p|) |$n1|) (not term1))))
; closure of (fn(x) => {@0.x, @1.x})*(@1.p) at n1
(assert (=> case1 (or (|$star1| (bin |$@1| |$p|) |$n1|) (not (or (and ((_ is bin) |$n1|) (= |$p| (right |$n1|)) (= |$@1| (left |$n1|))) (and (and ((_ is bin) |$n1|) (= |$@0| (left |$n1|))) (|$star1| (bin |$@1| |$p|) (right |$n1|))) (and (and ((_ is bin) |$n1|) (= |$@1| (left |$n1|))) (|$star1| (bin |$@1| |$p|) (right |$n1|))))))))
; closure of (fn(x) => {@0.x, @1.x})*(@0.p) at n2
(assert (=> case1 (or (|$star1| (bin |$@0| |$p|) |$n2|) (not (or (and ((_ is bin) |$n2|) (= |$p| (right |$n2|)) (= |$@0| (left |$n2|))) (and (and ((_ is bin) |$n2|) (= |$@0| (left |$n2|))) (|$star1| (bin |$@0| |$p|) (right |$n2|))) (and (and ((_ is bin) |$n2|) (= |$@1| (left |$n2|))) (|$star1| (bin |$@0| |$p|) (right |$n2|))))))))
; closure of (fn(x) => {@0.x, @1.x})*(@1.p) at n2
(assert (=> case1 (or (|$star1| (bin |$@1| |$p|) |$n2|) (not term2))))
; definition of size
(assert (=> case1 (= (|$size1| (bin |$@0| |$p|)) (+ 1 (|$size1| |$@0|) (|$size1| |$p|)))))
; definition of size
(assert (=> case1 (= (|$size1| (bin |$@1| |$p|)) (+ 1 (|$size1| |$@1|) (|$size1| |$p|)))))
; definition of size
(assert (=> case1 (= (|$size1| (bin |$@cell| |$n1|)) (+ 1 (|$size1| |$@cell|) (|$size1| |$n1|)))))
; definition of size
(assert (=> case1 (= (|$size1| (bin |$@cell| |$n2|)) (+ 1 (|$size1| |$@cell|) (|$size1| |$n2|)))))
; definition of size
(assert (=> case1 (or (= (|$size1| |$n1|) (+ 1 (|$size1| (left |$n1|)) (|$size1| (right |$n1|)))) (not ((_ is bin) |$n1|)))))
; definition of size
(assert (=> case1 (or (= (|$size1| |$n2|) (+ 1 (|$size1| (left |$n2|)) (|$size1| (right |$n2|)))) (not ((_ is bin) |$n2|)))))
; definition of size
(assert (=> case1 (= 1 (|$size1| |$@0|))))
; definition of size
(assert (=> case1 (< 0 (|$size1| |$p|))))
; definition of size
(assert (=> case1 (< 0 (|$size1| |$n1|))))
; definition of size
(assert (=> case1 (= 1 (|$size1| |$@1|))))
; definition of size
(assert (=> case1 (< 0 (|$size1| |$n2|))))
; definition of size
(assert (=> case1 (= 1 (|$size1| |$@cell|))))
; definition of size
(assert (=> case1 (< 0 (|$size1| (|$here| (bin |$@cell| |$n1|))))))
; definition of size
(assert (=> case1 (< 0 (|$size1| (|$inverse1| (|$here| (bin |$@cell| |$n1|)))))))
; definition of size
(assert (=> case1 (< 0 (|$size1| (|$here| (bin |$@cell| |$n2|))))))
; definition of size
(assert (=> case1 (< 0 (|$size1| (|$inverse1| (|$here| (bin |$@cell| |$n2|)))))))
; definition of size
(assert (=> case1 (< 0 (|$size1| (left |$n1|)))))
; definition of size
(assert (=> case1 (< 0 (|$size1| (right |$n1|)))))
; definition of size
(assert (=> case1 (< 0 (|$size1| (left |$n2|)))))
; definition of size
(assert (=> case1 (< 0 (|$size1| (right |$n2|)))))

(declare-fun case2 () Bool)
; least member of {@0.p}, for n3
(assert (=> case2 (or (and (= (bin |$@0| |$p|) (bin |$@0| |$p|)) (not (< (|$size1| |$n3|) (|$size1| (bin |$@0| |$p|))))) (not (|$star2| (bin |$@0| |$p|) |$n3|)))))
; least member of {@1.p}, for n4
(assert (=> case2 (or (and (= (bin |$@1| |$p|) (bin |$@1| |$p|)) (not (< (|$size1| |$n4|) (|$size1| (bin |$@1| |$p|))))) (not (|$star2| (bin |$@1| |$p|) |$n4|)))))
; hypothesis 1 `injective(here)` at @cell.n3
(assert (=> case2 (= (bin |$@cell| |$n3|) (|$inverse2| (|$here| (bin |$@cell| |$n3|))))))
; hypothesis 1 `injective(here)` at @call.n4
(assert (=> case2 (= (bin |$@call| |$n4|) (|$inverse2| (|$here| (bin |$@call| |$n4|))))))
; negated goal: n3 is in (fn(x) => {@0.x, @1.x})*(@0.p), and n4 is in (fn(x) => {@0.x, @1.x})*(@1.p), and here(@cell.n3) = here(@call.n4)
(assert (=> case2 (and (|$star2| (bin |$@0| |$p|) |$n3|) (|$star2| (bin |$@1| |$p|) |$n4|) (= (|$here| (bin |$@cell| |$n3|)) (|$here| (bin |$@call| |$n4|))))))

(declare-fun case3 () Bool)
; least member of {@0.p}, for n5
(assert (=> case3 (or (and (= (bin |$@0| |$p|) (bin |$@0| |$p|)) (not (< (|$size1| |$n5|) (|$size1| (bin |$@0| |$p|))))) (not (|$star3| (bin |$@0| |$p|) |$n5|)))))
; least member of {@1.p}, for n6
(assert (=> case3 (or (and (= (bin |$@1| |$p|) (bin |$@1| |$p|)) (not (< (|$size1| |$n6|) (|$size1| (bin |$@1| |$p|))))) (not (|$star3| (bin |$@1| |$p|) |$n6|)))))
; hypothesis 1 `injective(here)` at @call.n5
(assert (=> case3 (= (bin |$@call| |$n5|) (|$inverse3| (|$here| (bin |$@call| |$n5|))))))
; hypothesis 1 `injective(here)` at @cell.n6
(assert (=> case3 (= (bin |$@cell| |$n6|) (|$inverse3| (|$here| (bin |$@cell| |$n6|))))))
; negated goal: n5 is in (fn(x) => {@0.x, @1.x})*(@0.p), and n6 is in (fn(x) => {@0.x, @1.x})*(@1.p), and here(@call.n5) = here(@cell.n6)
(assert (=> case3 (and (|$star3| (bin |$@0| |$p|) |$n5|) (|$star3| (bin |$@1| |$p|) |$n6|) (= (|$here| (bin |$@call| |$n5|)) (|$here| (bin |$@cell| |$n6|))))))

(declare-fun case4 () Bool)
(define-fun term3 () Bool (or (and ((_ is bin) |$n7|) (= |$@0| (left |$n7|)) (= |$p| (right |$n7|))) (and (and ((_ is bin) |$n7|) (= |$@0| (left |$n7|))) (|$star4| (bin |$@0| |$p|) (right |$n7|))) (and (|$star4| (bin |$@0| |$p|) (right |$n7|)) (and ((_ is bin) |$n7|) (= |$@1| (left |$n7|))))))
(define-fun term4 () Bool (or (and ((_ is bin) |$n8|) (= |$@1| (left |$n8|)) (= |$p| (right |$n8|))) (and (and ((_ is bin) |$n8|) (= |$@0| (left |$n8|))) (|$star4| (bin |$@1| |$p|) (right |$n8|))) (and (|$star4| (bin |$@1| |$p|) (right |$n8|)) (and ((_ is bin) |$n8|) (= |$@1| (left |$n8|))))))
; least member of {@0.p}, for n7
(assert (=> case4 (or (and (= (bin |$@0| |$p|) (bin |$@0| |$p|)) (not (< (|$size1| |$n7|) (|$size1| (bin |$@0| |$p|))))) (not (|$star4| (bin |$@0| |$p|) |$n7|)))))
; least member of {@1.p}, for n8
(assert (=> case4 (or (and (= (bin |$@1| |$p|) (bin |$@1| |$p|)) (not (< (|$size1| |$n8|) (|$size1| (bin |$@1| |$p|))))) (not (|$star4| (bin |$@1| |$p|) |$n8|)))))
; hypothesis 1 `injective(here)` at @call.n7
(assert (=> case4 (= (bin |$@call| |$n7|) (|$inverse4| (|$here| (bin |$@call| |$n7|))))))
; hypothesis 1 `injective(here)` at @call.n8
(assert (=> case4 (= (bin |$@call| |$n8|) (|$inverse4| (|$here| (bin |$@call| |$n8|))))))
; negated goal: n7 is in (fn(x) => {@0.x, @1.x})*(@0.p), and n8 is in (fn(x) => {@0.x, @1.x})*(@1.p), and here(@call.n7) = here(@call.n8)
(assert (=> case4 (and (|$star4| (bin |$@0| |$p|) |$n7|) (|$star4| (bin |$@1| |$p|) |$n8|) (= (|$here| (bin |$@call| |$n7|)) (|$here| (bin |$@call| |$n8|))))))
; least member of {@0.p}, for right(n7)
(assert (=> case4 (or (and (= (bin |$@0| |$p|) (bin |$@0| |$p|)) (not (< (|$size1| (right |$n7|)) (|$size1| (bin |$@0| |$p|))))) (not (|$star4| (bin |$@0| |$p|) (right |$n7|))))))
; unfolding of (fn(x) => {@0.x, @1.x})*(@0.p) at n7
(assert (=> case4 (or (not (|$star4| (bin |$@0| |$p|) |$n7|)) term3)))
; least member of {@1.p}, for right(n8)
(assert (=> case4 (or (and (= (bin |$@1| |$p|) (bin |$@1| |$p|)) (not (< (|$size1| (right |$n8|)) (|$size1| (bin |$@1| |$p|))))) (not (|$star4| (bin |$@1| |$p|) (right |$n8|))))))
; unfolding of (fn(x) => {@0.x, @1.x})*(@1.p) at n8
(assert (=> case4 (or (not (|$star4| (bin |$@1| |$p|) |$n8|)) term4)))
; induction hypothesis at n7, n7
(assert (=> case4 (not (and (|$star4| (bin |$@0| |$p|) |$n7|) (< (+ (|$size1| |$n7|) (|$size1| |$n7|)) (+ (|$size1| |$n7|) (|$size1| |$n8|))) (|$star4| (bin |$@1| |$p|) |$n7|)))))
; induction hypothesis at n8, n8
(assert (=> case4 (not (and (|$star4| (bin |$@1| |$p|) |$n8|) (< (+ (|$size1| |$n8|) (|$size1| |$n8|)) (+ (|$size1| |$n7|) (|$size1| |$n8|))) (|$star4| (bin |$@0| |$p|) |$n8|)))))
; induction hypothesis at right(n7), right(n7)
(assert (=> case4 (not (and (|$star4| (bin |$@0| |$p|) (right |$n7|)) (< (+ (|$size1| (right |$n7|)) (|$size1| (right |$n7|))) (+ (|$size1| |$n7|) (|$size1| |$n8|))) (|$star4| (bin |$@1| |$p|) (right |$n7|))))))
; induction hypothesis at right(n8), right(n8)
(assert (=> case4 (not (and (|$star4| (bin |$@1| |$p|) (right |$n8|)) (< (+ (|$size1| (right |$n8|)) (|$size1| (right |$n8|))) (+ (|$size1| |$n7|) (|$size1| |$n8|))) (|$star4| (bin |$@0| |$p|) (right |$n8|))))))
; closure of (fn(x) => {@0.x, @1.x})*(@0.p) at n7
(assert (=> case4 (or (|$star4| (bin |$@0| |$p|) |$n7|) (not term3))))
; closure of (fn(x) => {@0.x, @1.x})*(@1.p) at n7
(assert (=> case4 (or (|$star4| (bin |$@1| |$p|) |$n7|) (not (or (and ((_ is bin) |$n7|) (= |$p| (right |$n7|)) (= |$@1| (left |$n7|))) (and (and ((_ is bin) |$n7|) (= |$@0| (left |$n7|))) (|$star4| (bin |$@1| |$p|) (right |$n7|))) (and (and ((_ is bin) |$n7|) (= |$@1| (left |$n7|))) (|$star4| (bin |$@1| |$p|) (right |$n7|))))))))
; closure of (fn(x) => {@0.x, @1.x})*(@0.p) at n8
(assert (=> case4 (or (|$star4| (bin |$@0| |$p|) |$n8|) (not (or (and ((_ is bin) |$n8|) (= |$p| (right |$n8|)) (= |$@0| (left |$n8|))) (and (and ((_ is bin) |$n8|) (= |$@0| (left |$n8|))) (|$star4| (bin |$@0| |$p|) (right |$n8|))) (and (and ((_ is bin) |$n8|) (= |$@1| (left |$n8|))) (|$star4| (bin |$@0| |$p|) (right |$n8|))))))))
; closure of (fn(x) => {@0.x, @1.x})*(@1.p) at n8
(assert (=> case4 (or (|$star4| (bin |$@1| |$p|) |$n8|) (not term4))))
; definition of size
(assert (=> case4 (= (|$size1| (bin |$@0| |$p|)) (+ 1 (|$size1| |$@0|) (|$size1| |$p|)))))
; definition of size
(assert (=> case4 (= (|$size1| (bin |$@1| |$p|)) (+ 1 (|$size1| |$@1|) (|$size1| |$p|)))))
; definition of size
(assert (=> case4 (= (|$size1| (bin |$@call| |$n7|)) (+ 1 (|$size1| |$@call|) (|$size1| |$n7|)))))
; definition of size
(assert (=> case4 (= (|$size1| (bin |$@call| |$n8|)) (+ 1 (|$size1| |$@call|) (|$size1| |$n8|)))))
; definition of size
(assert (=> case4 (or (= (|$size1| |$n7|) (+ 1 (|$size1| (left |$n7|)) (|$size1| (right |$n7|)))) (not ((_ is bin) |$n7|)))))
; definition of size
(assert (=> case4 (or (= (|$size1| |$n8|) (+ 1 (|$size1| (left |$n8|)) (|$size1| (right |$n8|)))) (not ((_ is bin) |$n8|)))))
; definition of size
(assert (=> case4 (= 1 (|$size1| |$@0|))))
; definition of size
(assert (=> case4 (< 0 (|$size1| |$p|))))
; definition of size
(assert (=> case4 (< 0 (|$size1| |$n7|))))
; definition of size
(assert (=> case4 (= 1 (|$size1| |$@1|))))
; definition of size
(assert (=> case4 (< 0 (|$size1| |$n8|))))
; definition of size
(assert (=> case4 (= 1 (|$size1| |$@call|))))
; definition of size
(assert (=> case4 (< 0 (|$size1| (|$here| (bin |$@call| |$n7|))))))
; definition of size
(assert (=> case4 (< 0 (|$size1| (|$inverse4| (|$here| (bin |$@call| |$n7|)))))))
; definition of size
(assert (=> case4 (< 0 (|$size1| (|$here| (bin |$@call| |$n8|))))))
; definition of size
(assert (=> case4 (< 0 (|$size1| (|$inverse4| (|$here| (bin |$@call| |$n8|)))))))
; definition of size
(assert (=> case4 (< 0 (|$size1| (left |$n7|)))))
; definition of size
(assert (=> case4 (< 0 (|$size1| (right |$n7|)))))
; definition of size
(assert (=> case4 (< 0 (|$size1| (left |$n8|)))))
; definition of size
(assert (=> case4 (< 0 (|$size1| (right |$n8|)))))

; negated goal: it fails in some case
(assert (or case1 case2 case3 case4))

(check-sat)
