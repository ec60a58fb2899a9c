; Item: _build
; Typing rule: function
; Error if false: write-set
; Outcome: proved
; Query 1 of 1: direct, without normalization
; Obligation:
; idxtm Children = fn(position) => {@0.position, @1.position};
; idxtm Below = fn(position) => {@cell, @call}.Children*(position);
; lemma _build_5[here: Nm -> Nm, p where
;     injective(here) // hypothesis 1
; ]: here(Below(@1.p)) <= here(Below(p));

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
(define-fun |$@cell| () Name (atom 1))
(declare-fun |$here| (Name) Name)
(declare-fun |$inverse1| (Name) Name)
(define-fun |$@0| () Name (atom 2))
(declare-fun |$n2| () Name)
; star2: given its parameters p, whether a name is in (fn(x) => {@0.x, @1.x})*(p02)
(declare-fun |$star2| (Name Name) Bool)
(define-fun |$@call| () Name (atom 3))
(declare-fun |$inverse2| (Name) Name)

(declare-fun case1 () Bool)
(define-fun term1 () Bool (or (and ((_ is bin) (right |$n1|)) (= |$@1| (left (right |$n1|))) (= |$p| (right (right |$n1|)))) (and (and ((_ is bin) (right |$n1|)) (= |$@0| (left (right |$n1|)))) (|$star1| (bin |$@1| |$p|) (right (right |$n1|)))) (and (|$star1| (bin |$@1| |$p|) (right (right |$n1|))) (and ((_ is bin) (right |$n1|)) (= |$@1| (left (right |$n1|)))))))
(define-fun term2 () Bool (or (= |$p| (right |$n1|)) (and (and ((_ is bin) (right |$n1|)) (= |$@0| (left (right |$n1|)))) (|$star1| |$p| (right (right |$n1|)))) (and (and ((_ is bin) (right |$n1|)) (= |$@1| (left (right |$n1|)))) (|$star1| |$p| (right (right |$n1|))))))
; least member of {@1.p}, for n1
(assert (=> case1 (or (and (= (bin |$@1| |$p|) (bin |$@1| |$p|)) (not (< (|$size1| |$n1|) (|$size1| (bin |$@1| |$p|))))) (not (|$star1| (bin |$@1| |$p|) |$n1|)))))
; hypothesis 1 `injective(here)` at @cell.n1
(assert (=> case1 (= (bin |$@cell| |$n1|) (|$inverse1| (|$here| (bin |$@cell| |$n1|))))))
; negated goal: n1 is in (fn(x) => {@0.x, @1.x})*(@1.p), and here(@cell.n1) is not in here({@cell, @call}.(fn(position) => {@0.position, @1.position})*(p))
(assert (=> case1 (and (|$star1| (bin |$@1| |$p|) |$n1|) (not (and (= (|$here| (bin |$@cell| |$n1|)) (|$here| (bin |$@cell| |$n1|))) (|$star1| |$p| |$n1|))))))
; least member of {@1.p}, for right(n1)
(assert (=> case1 (or (and (= (bin |$@1| |$p|) (bin |$@1| |$p|)) (not (< (|$size1| (right |$n1|)) (|$size1| (bin |$@1| |$p|))))) (not (|$star1| (bin |$@1| |$p|) (right |$n1|))))))
; unfolding of (fn(x) => {@0.x, @1.x})*(@1.p) at n1
(assert (=> case1 (or (not (|$star1| (bin |$@1| |$p|) |$n1|)) (or (and ((_ is bin) |$n1|) (= |$@1| (left |$n1|)) (= |$p| (right |$n1|))) (and (and ((_ is bin) |$n1|) (= (left |$n1|) |$@0|)) (|$star1| (bin |$@1| |$p|) (right |$n1|))) (and (|$star1| (bin |$@1| |$p|) (right |$n1|)) (and ((_ is bin) |$n1|) (= |$@1| (left |$n1|))))))))
; closure of (fn(x) => {@0.x, @1.x})*(p) at n1
(assert (=> case1 (or (|$star1| |$p| |$n1|) (not (or (= |$p| |$n1|) (and (and ((_ is bin) |$n1|) (= (left |$n1|) |$@0|)) (|$star1| |$p| (right |$n1|))) (and (and ((_ is bin) |$n1|) (= |$@1| (left |$n1|))) (|$star1| |$p| (right |$n1|))))))))
; least member of {@1.p}, for right(right(n1))
(assert (=> case1 (or (and (= (bin |$@1| |$p|) (bin |$@1| |$p|)) (not (< (|$size1| (right (right |$n1|))) (|$size1| (bin |$@1| |$p|))))) (not (|$star1| (bin |$@1| |$p|) (right (right |$n1|)))))))
; unfolding of (fn(x) => {@0.x, @1.x})*(@1.p) at right(n1)
(assert (=> case1 (or (not (|$star1| (bin |$@1| |$p|) (right |$n1|))) term1)))
; closure of (fn(x) => {@0.x, @1.x})*(p) at right(n1)
(assert (=> case1 (or (|$star1| |$p| (right |$n1|)) (not term2))))
; least member of {p}, for right(n1)
(assert (=> case1 (or (not (< (|$size1| (right |$n1|)) (|$size1| |$p|))) (not (|$star1| |$p| (right |$n1|))))))
; induction hypothesis at right(n1)
(assert (=> case1 (or (|$star1| |$p| (right |$n1|)) (not (and (|$star1| (bin |$@1| |$p|) (right |$n1|)) (< (|$size1| (right |$n1|)) (|$size1| |$n1|)))))))
; least member of {p}, for right(right(n1))
(assert (=> case1 (or (not (< (|$size1| (right (right |$n1|))) (|$size1| |$p|))) (not (|$star1| |$p| (right (right |$n1|)))))))
; induction hypothesis at right(right(n1))
(assert (=> case1 (or (|$star1| |$p| (right (right |$n1|))) (not (and (|$star1| (bin |$@1| |$p|) (right (right |$n1|))) (< (|$size1| (right (right |$n1|))) (|$size1| |$n1|)))))))
; closure of (fn(x) => {@0.x, @1.x})*(@1.p) at right(n1)
(assert (=> case1 (or (|$star1| (bin |$@1| |$p|) (right |$n1|)) (not term1))))
; unfolding of (fn(x) => {@0.x, @1.x})*(p) at right(n1)
(assert (=> case1 (or term2 (not (|$star1| |$p| (right |$n1|))))))
; definition of size
(assert (=> case1 (= (|$size1| (bin |$@1| |$p|)) (+ 1 (|$size1| |$@1|) (|$size1| |$p|)))))
; definition of size
(assert (=> case1 (= (|$size1| (bin |$@cell| |$n1|)) (+ 1 (|$size1| |$@cell|) (|$size1| |$n1|)))))
; definition of size
(assert (=> case1 (or (= (|$size1| |$n1|) (+ 1 (|$size1| (left |$n1|)) (|$size1| (right |$n1|)))) (not ((_ is bin) |$n1|)))))
; definition of size
(assert (=> case1 (or (= (|$size1| (right |$n1|)) (+ 1 (|$size1| (left (right |$n1|))) (|$size1| (right (right |$n1|))))) (not ((_ is bin) (right |$n1|))))))
; definition of size
(assert (=> case1 (= 1 (|$size1| |$@1|))))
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
(assert (=> case1 (< 0 (|$size1| (left |$n1|)))))
; definition of size
(assert (=> case1 (< 0 (|$size1| (right |$n1|)))))
; definition of size
(assert (=> case1 (= 1 (|$size1| |$@0|))))
; definition of size
(assert (=> case1 (< 0 (|$size1| (left (right |$n1|))))))
; definition of size
(assert (=> case1 (< 0 (|$size1| (right (right |$n1|))))))

(declare-fun case2 () Bool)
(define-fun term3 () Bool (or (and ((_ is bin) (right |$n2|)) (= |$@1| (left (right |$n2|))) (= |$p| (right (right |$n2|)))) (and (and ((_ is bin) (right |$n2|)) (= |$@0| (left (right |$n2|)))) (|$star2| (bin |$@1| |$p|) (right (right |$n2|)))) (and (|$star2| (bin |$@1| |$p|) (right (right |$n2|))) (and ((_ is bin) (right |$n2|)) (= |$@1| (left (right |$n2|)))))))
(define-fun term4 () Bool (or (= |$p| (right |$n2|)) (and (and ((_ is bin) (right |$n2|)) (= |$@0| (left (right |$n2|)))) (|$star2| |$p| (right (right |$n2|)))) (and (and ((_ is bin) (right |$n2|)) (= |$@1| (left (right |$n2|)))) (|$star2| |$p| (right (right |$n2|))))))
; least member of {@1.p}, for n2
(assert (=> case2 (or (and (= (bin |$@1| |$p|) (bin |$@1| |$p|)) (not (< (|$size1| |$n2|) (|$size1| (bin |$@1| |$p|))))) (not (|$star2| (bin |$@1| |$p|) |$n2|)))))
; hypothesis 1 `injective(here)` at @call.n2
(assert (=> case2 (= (bin |$@call| |$n2|) (|$inverse2| (|$here| (bin |$@call| |$n2|))))))
; negated goal: n2 is in (fn(x) => {@0.x, @1.x})*(@1.p), and here(@call.n2) is not in here({@cell, @call}.(fn(position) => {@0.position, @1.position})*(p))
(assert (=> case2 (and (|$star2| (bin |$@1| |$p|) |$n2|) (not (and (= (|$here| (bin |$@call| |$n2|)) (|$here| (bin |$@call| |$n2|))) (|$star2| |$p| |$n2|))))))
; least member of {@1.p}, for right(n2)
(assert (=> case2 (or (and (= (bin |$@1| |$p|) (bin |$@1| |$p|)) (not (< (|$size1| (right |$n2|)) (|$size1| (bin |$@1| |$p|))))) (not (|$star2| (bin |$@1| |$p|) (right |$n2|))))))
; unfolding of (fn(x) => {@0.x, @1.x})*(@1.p) at n2
(assert (=> case2 (or (not (|$star2| (bin |$@1| |$p|) |$n2|)) (or (and ((_ is bin) |$n2|) (= |$@1| (left |$n2|)) (= |$p| (right |$n2|))) (and (and ((_ is bin) |$n2|) (= (left |$n2|) |$@0|)) (|$star2| (bin |$@1| |$p|) (right |$n2|))) (and (|$star2| (bin |$@1| |$p|) (right |$n2|)) (and ((_ is bin) |$n2|) (= |$@1| (left |$n2|))))))))
; closure of (fn(x) => {@0.x, @1.x})*(p) at n2
(assert (=> case2 (or (|$star2| |$p| |$n2|) (not (or (= |$p| |$n2|) (and (and ((_ is bin) |$n2|) (= (left |$n2|) |$@0|)) (|$star2| |$p| (right |$n2|))) (and (and ((_ is bin) |$n2|) (= |$@1| (left |$n2|))) (|$star2| |$p| (right |$n2|))))))))
; least member of {@1.p}, for right(right(n2))
(assert (=> case2 (or (and (= (bin |$@1| |$p|) (bin |$@1| |$p|)) (not (< (|$size1| (right (right |$n2|))) (|$size1| (bin |$@1| |$p|))))) (not (|$star2| (bin |$@1| |$p|) (right (right |$n2|)))))))
; unfolding of (fn(x) => {@0.x, @1.x})*(@1.p) at right(n2)
(assert (=> case2 (or (not (|$star2| (bin |$@1| |$p|) (right |$n2|))) term3)))
; closure of (fn(x) => {@0.x, @1.x})*(p) at right(n2)
(assert (=> case2 (or (|$star2| |$p| (right |$n2|)) (not term4))))
; least member of {p}, for right(n2)
(assert (=> case2 (or (not (< (|$size1| (right |$n2|)) (|$size1| |$p|))) (not (|$star2| |$p| (right |$n2|))))))
; induction hypothesis at right(n2)
(assert (=> case2 (or (|$star2| |$p| (right |$n2|)) (not (and (|$star2| (bin |$@1| |$p|) (right |$n2|)) (< (|$size1| (right |$n2|)) (|$size1| |$n2|)))))))
; least member of {p}, for right(right(n2))
(assert (=> case2 (or (not (< (|$size1| (right (right |$n2|))) (|$size1| |$p|))) (not (|$star2| |$p| (right (right |$n2|)))))))
; induction hypothesis at right(right(n2))
(assert (=> case2 (or (|$star2| |$p| (right (right |$n2|))) (not (and (|$star2| (bin |$@1| |$p|) (right (right |$n2|))) (< (|$size1| (right (right |$n2|))) (|$size1| |$n2|)))))))
; closure of (fn(x) => {@0.x, @1.x})*(@1.p) at right(n2)
(assert (=> case2 (or (|$star2| (bin |$@1| |$p|) (right |$n2|)) (not term3))))
; unfolding of (fn(x) => {@0.x, @1.x})*(p) at right(n2)
(assert (=> case2 (or term4 (not (|$star2| |$p| (right |$n2|))))))
; definition of size
(assert (=> case2 (= (|$size1| (bin |$@1| |$p|)) (+ 1 (|$size1| |$@1|) (|$size1| |$p|)))))
; definition of size
(assert (=> case2 (= (|$size1| (bin |$@call| |$n2|)) (+ 1 (|$size1| |$@call|) (|$size1| |$n2|)))))
; definition of size
(assert (=> case2 (or (= (|$size1| |$n2|) (+ 1 (|$size1| (left |$n2|)) (|$size1| (right |$n2|)))) (not ((_ is bin) |$n2|)))))
; definition of size
(assert (=> case2 (or (= (|$size1| (right |$n2|)) (+ 1 (|$size1| (left (right |$n2|))) (|$size1| (right (right |$n2|))))) (not ((_ is bin) (right |$n2|))))))
; definition of size
(assert (=> case2 (= 1 (|$size1| |$@1|))))
; definition of size
(assert (=> case2 (< 0 (|$size1| |$p|))))
; definition of size
(assert (=> case2 (< 0 (|$size1| |$n2|))))
; definition of size
(assert (=> case2 (= 1 (|$size1| |$@call|))))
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
(assert (=> case2 (< 0 (|$size1| (left (right |$n2|))))))
; definition of size
(assert (=> case2 (< 0 (|$size1| (right (right |$n2|))))))

; negated goal: it fails in some case
(assert (or case1 case2))

(check-sat)
