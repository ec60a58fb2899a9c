; Item: tags
; Typing rule: lemma
; Error if false: lemma
; Outcome: proved
; Query 1 of 1: direct, without normalization
; Obligation:
; lemma tags_1[X]: @a.X ^ @b.X;

(set-info :smt-lib-version 2.6)
(set-logic ALL)
(set-info :status unsat)
(declare-datatypes ((Name 0)) (((atom (id Int)) (bin (left Name) (right Name)))))
(declare-fun |$n1| () Name)
(declare-fun |$X| (Name) Bool)
(declare-fun |$n2| () Name)
(define-fun |$@a| () Name (atom 0))
(define-fun |$@b| () Name (atom 1))

; negated goal: n1 is in X, and n2 is in X, and @a.n1 = @b.n2
(assert (and (|$X| |$n1|) (|$X| |$n2|) (= (bin |$@a| |$n1|) (bin |$@b| |$n2|))))

(check-sat)
