(** The main theorems. *)

From Fungi Require Export StoreTyping.
From Fungi Require Import Safety.

(** A body that declares [W] runs from a well-typed store in which [W] is free. Wherever the run is
    cut, it has not clashed and is not stuck. Each name that it allocated is in [W], or was reserved
    by an earlier lazy thunk, or is private to a query call. If it ends, the theorem applies again. *)
Theorem soundness (decls : declarations) (code : program) s reserved here env G e A W :
  program_typed decls code -> store_typed s reserved -> injective here -> env_typed (heap s) env G ->
  body_typed here G e A W -> taken s reserved ⊥ W ->
  forall fuel o s', run fuel here env e s = (o, s') ->
    (forall p, o <> Clash p) /\ o <> Stuck /\ allocated s' ⊆ taken s reserved ∪ W /\
    forall v, o = Done v ->
      value_typed (heap s') v A /\
      exists reserved', store_typed s' reserved' /\ taken s' reserved' ⊆ taken s reserved ∪ W.
Proof.
  intros Program Store Injective Env Body Free fuel o s' Run.
  assert (Here : scope_typed here here) by now split.
  pose proof (run_safe Program fuel _ _ _ _ _ _ _ _ _ _ Store Here Env Body Free) as Safe.
  rewrite Run in Safe. destruct o as [v| | | | |]; try easy.
  destruct Safe as (reserved' & used & ? & ? & Taken & B & written & ? & ? & _).
  apply (run_gives Program) in Run as (_ & ? & _); [|apply Store].
  assert (Bound : taken s' reserved' ⊆ taken s reserved ∪ W) by (intros n [|]%Taken; [left | right]; auto).
  split; [easy|]. split; [easy|]. split; [intros n ?; apply Bound; now left|].
  intros ? [= <-]. split; [eauto using value_subtype | now exists reserved'].
Qed.

Lemma empty_store_typed (decls : declarations) (code : program) : store_typed empty_store (fun _ => empty).
Proof. split; split; easy. Qed.

(** The same for a whole run. Its statement needs no typing of values or stores. *)
Theorem whole_run_soundness (decls : declarations) (code : program) here e A W :
  program_typed decls code -> injective here -> body_typed here [] e A W -> private ⊥ W ->
  forall fuel o s, run fuel here [] e empty_store = (o, s) ->
    (forall p, o <> Clash p) /\ o <> Stuck /\ allocated s ⊆ private ∪ W.
Proof.
  intros Program Injective Body Public fuel o s Run.
  assert (Taken : taken empty_store (fun _ => empty) ⊆ private) by now intros n [|[[]|]].
  eapply soundness in Run as (? & ? & Allocated & _); eauto using empty_store_typed, empty_env.
  - repeat split; trivial. intros n [|]%Allocated; [left | right]; auto.
  - intros n ?%Taken. now apply Public.
Qed.
