(** A run with less fuel is a prefix of the run with more. *)

From Fungi Require Export Semantics.

(** [later] made the allocations of [s], in the same order, and perhaps more. *)
Definition leads_to (s later : store) := exists newer, heap later = newer ++ heap s.

Definition is_prefix (short long : outcome * store) :=
  short = long \/ fst short = OutOfFuel /\ leads_to (snd short) (snd long).

Lemma leads_to_same s s' : heap s' = heap s -> leads_to s s'.
Proof. now exists []. Qed.

Lemma leads_to_trans s1 s2 s3 : leads_to s1 s2 -> leads_to s2 s3 -> leads_to s1 s3.
Proof. intros [a First] [b Second]. exists (b ++ a). now rewrite Second, First, app_assoc. Qed.

Lemma then_grows first rest s0 s :
  heap s = heap s0 -> leads_to s (snd (first s)) -> (forall v s', leads_to s' (snd (rest v s'))) ->
  leads_to s0 (snd (and_then first rest s)).
Proof.
  intros Same%leads_to_same ? ?. unfold and_then. destruct (first s) as [[] s1]; eauto using leads_to_trans.
Qed.

Lemma allocate_grows p node s : leads_to s (snd (allocate p node s)).
Proof. unfold allocate. destruct (lookup p (heap s)); [now exists [] | now exists [(p, node)]]. Qed.

Lemma then_prefix first first' rest rest' s :
  is_prefix (first s) (first' s) -> (forall v s', is_prefix (rest v s') (rest' v s')) ->
  (forall v s', leads_to s' (snd (rest' v s'))) ->
  is_prefix (and_then first rest s) (and_then first' rest' s).
Proof.
  unfold and_then. intros [<- | [Cut ?]] ? ?.
  - destruct (first s) as [[] s1]; trivial; now left.
  - destruct (first s) as [o s1], (first' s) as [[] s2]; cbn in *; subst o; right; cbn; eauto using leads_to_trans.
Qed.

Ltac each_case := repeat match goal with |- context [match ?x with _ => _ end] => destruct x end.

Lemma run_grows {code : program} fuel : forall here env e s, leads_to s (snd (run fuel here env e s)).
Proof.
  induction fuel as [|fuel IH]; intros here env e s; [now apply leads_to_same|].
  destruct e; cbn [run step]; unfold call, force, read, with_name; each_case;
    auto using then_grows, allocate_grows, leads_to_same.
Qed.

Theorem more_fuel_continues (code : program) fuel more :
  forall here env e s, is_prefix (run fuel here env e s) (run (fuel + more) here env e s).
Proof.
  assert (Same : forall r, is_prefix r r) by now left.
  induction fuel as [|fuel IH]; intros here env e s; [right; split; [reflexivity | apply run_grows]|].
  destruct e; cbn [plus run step]; unfold call, force, with_name; each_case;
    auto using then_prefix, run_grows, leads_to_same.
Qed.
