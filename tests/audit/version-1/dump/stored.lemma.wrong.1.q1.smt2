; Item: wrong
; Typing rule: lemma
; Error if false: lemma
; Outcome: refuted
; Query 1 of 1: direct, without normalization
; Obligation:
; lemma wrong_1[X]: X ^ @a.X;

(set-info :smt-lib-version 2.6)
(set-logic ALL)
(set-info :status sat)
(declare-datatypes ((Name 0)) (((atom (id Int)) (bin (left Name) (right Name)))))
(declare-fun |$n1| () Name)
(declare-fun |$X| (Name) Bool)
(declare-fun |$n2| () Name)
(define-fun |$@a| () Name (atom 0))
(define-fun |$@b| () Name (atom 1))

; negated goal: n1 is in X, and n2 is in X, and n1 = @a.n2
(assert (and (|$X| |$n1|) (|$X| |$n2|) (= |$n1| (bin |$@a| |$n2|))))
; counterexample `X == {@b, @a.@b}` at n1
(assert (or (or (= |$n1| |$@b|) (and ((_ is bin) |$n1|) (= |$@a| (left |$n1|)) (= |$@b| (right |$n1|)))) (not (|$X| |$n1|))))
; counterexample `X == {@b, @a.@b}` at n2
(assert (or (or (= |$n2| |$@b|) (and ((_ is bin) |$n2|) (= |$@a| (left |$n2|)) (= |$@b| (right |$n2|)))) (not (|$X| |$n2|))))
; counterexample `X == {@b, @a.@b}`
(assert (|$X| |$@b|))
; counterexample `X == {@b, @a.@b}`
(assert (|$X| (bin |$@a| |$@b|)))

(check-sat)
