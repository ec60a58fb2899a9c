(** A typed computation takes only names that are free, and only those that it is allowed.

    Each name is free, allocated, reserved by one [lazy] that has not started, or kept for a query call
    to come. A [lazy] body spends its own reservation, and a query's body spends its own scope. *)

From Coq Require Import PeanoNat.
From Fungi Require Export Results.

Lemma allocated_with_node s p node n : allocated (with_node p node s) n -> n = p \/ allocated s n.
Proof. unfold allocated. cbn. destruct (equal n p); auto. Qed.

Lemma private_from_next i : private_from (S i) ⊆ private_from i.
Proof. intros n (j & m & ? & ?). exists j, m. auto using Nat.lt_le_incl. Qed.

Lemma private_scope_is_next i X : image (private_scope i) X ⊆ private_from i.
Proof. intros n (m & _ & ->). exists i, m. auto. Qed.

Lemma private_scope_not_later i X : image (private_scope i) X ⊥ private_from (S i).
Proof. intros n (m & _ & ->) (j & ? & Later & [= <- _]). exact (Nat.lt_irrefl _ Later). Qed.

Section Safety.
  Context {decls : declarations} {code : program} (Program : program_typed decls code).

  (** [result] is no clash and is not stuck, and of the names that were not in [before] it took only
      some of [allowed]. If it is a value, then [Q] holds of it and of those names. *)
  Definition safe (before allowed : set) (Q : store -> value -> set -> Prop) (result : outcome * store) :=
    match result with
    | (Done v, s) => exists reserved used,
        reservations_typed s reserved /\ used ⊆ allowed /\ taken s reserved ⊆ before ∪ used /\ Q s v used
    | (Clash _, _) | (Stuck, _) => False
    | (_, s) => allocated s ⊆ before ∪ allowed
    end.

  Definition anything : store -> value -> set -> Prop := fun _ _ _ => True.

  Definition ends_in (ends : endings) (earlier : set) : store -> value -> set -> Prop :=
    fun s v used => exists A written, ends A written /\ value_typed (heap s) v A /\ earlier ∪ used ⊆ written.

  Definition runs_safely (run : scope -> environment -> comp -> action) :=
    forall actual env e s reserved here G allowed earlier ends,
      store_typed s reserved -> scope_typed actual here -> env_typed (heap s) env G ->
      comp_typed here G allowed earlier e ends -> (forall n, taken s reserved n -> allowed n -> earlier n) ->
      safe (taken s reserved) allowed (ends_in ends earlier) (run actual env e s).

  Ltac sets := unfold may_write, subset, apart, union, empty, single in *.

  Lemma safe_now s reserved allowed (Q : store -> value -> set -> Prop) v :
    reservations_typed s reserved -> Q s v empty -> safe (taken s reserved) allowed Q (Done v, s).
  Proof. exists reserved, empty. sets. intuition. Qed.

  Lemma safe_weaken before V W (P Q : store -> value -> set -> Prop) result :
    safe before V P result -> V ⊆ W ->
    (forall v s used, result = (Done v, s) -> used ⊆ V -> P s v used -> Q s v used) ->
    safe before W Q result.
  Proof.
    destruct result as [[] s]; cbn; sets; trivial; try (intros Safe ? _ n [|]%Safe; auto).
    intros (reserved & used & ? & ? & ? & ?) ? ?. exists reserved, used. auto 6.
  Qed.

  (** Names that were set apart for a body are not news to the code that runs it. *)
  Lemma safe_set_apart before before' V W Q result :
    safe before' V Q result -> before' ⊆ before -> V ⊆ before -> safe before W anything result.
  Proof.
    destruct result as [[] s]; cbn; sets; trivial; try (intros Safe ? ? n [|]%Safe; auto).
    intros (reserved & used & ? & ? & Taken & _) ? ?. exists reserved, empty.
    split; [trivial|]. repeat split; [easy|]. intros n [|]%Taken; auto.
  Qed.

  Lemma safe_then before allowed P (Q : store -> value -> set -> Prop) first rest s :
    safe before allowed P (first s) ->
    (forall v s' reserved used, first s = (Done v, s') -> reservations_typed s' reserved ->
       taken s' reserved ⊆ before ∪ used -> P s' v used ->
       safe (taken s' reserved) allowed (fun s'' w more => Q s'' w (used ∪ more)) (rest v s')) ->
    safe before allowed Q (and_then first rest s).
  Proof.
    unfold and_then. destruct (first s) as [[v| | | | |] s1]; trivial.
    intros (reserved & used & Reserved & ? & Taken & Holds) Rest.
    specialize (Rest _ _ _ _ eq_refl Reserved Taken Holds).
    destruct (rest v s1) as [[] s2]; cbn in *; trivial; try (sets; intros n [[|]%Taken|]%Rest; auto).
    destruct Rest as (reserved2 & more & ? & ? & Taken2 & ?). exists reserved2, (used ∪ more).
    split; [trivial|]. repeat split; trivial; sets; [intuition | intros n [[|]%Taken|]%Taken2; auto].
  Qed.

  (** A new node takes its name, and reserves [W] for its body. *)
  Lemma allocate_safe s reserved p node W :
    reservations_typed s reserved -> ~ taken s reserved p -> taken s reserved ⊥ W -> ~ W p ->
    (forall actual env body, node = LazyNode actual env body ->
       exists here G A, scope_typed actual here /\ env_typed (heap s) env G /\ body_typed here G body A W) ->
    safe (taken s reserved) (single p ∪ W) anything (allocate p node s).
  Proof.
    intros [Waiting Owner Unallocated NotFuture Allocated] Free Apart Other Body. unfold allocate.
    destruct (lookup p (heap s)) eqn:Fresh; [apply Free; left; unfold allocated; congruence|].
    pose proof (extends_fresh _ _ node Fresh) as Extends.
    exists (fun q n => reserved q n \/ q = p /\ W n), (single p ∪ W).
    unfold taken in *. split; [split | repeat split]; sets; trivial.
    - intros q actual env body. cbn. destruct (equal q p) as [->|].
      + intros [= (here & G & A & ? & ? & ?)%Body] _. exists here, G, A, W. eauto 7 using env_extends.
      + intros Node Unforced. destruct (Waiting _ _ _ _ Node Unforced) as (here & G & A & V & ? & ? & ? & ?).
        exists here, G, A, V. eauto 7 using env_extends.
    - intros q r n [|[-> ?]] [|[-> ?]]; eauto; exfalso; eauto.
    - intros q n [|[-> ?]] [->|]%allocated_with_node; eauto.
    - intros q n [|[-> ?]] ?; eauto.
    - intros n [->|]%allocated_with_node ?; eauto.
    - intros n [[|]%allocated_with_node | [(q & [|[]])|]]; eauto.
  Qed.

  Lemma write_safe s reserved (allowed earlier X : set) p node :
    reservations_typed s reserved -> (forall n, taken s reserved n -> allowed n -> earlier n) ->
    may_write allowed earlier X -> X p -> (forall actual env body, node <> LazyNode actual env body) ->
    safe (taken s reserved) allowed (fun _ _ used => used ⊆ X) (allocate p node s).
  Proof.
    intros ? ? [] ? Strict. eapply safe_weaken; [apply allocate_safe with (W := empty)|..]; sets; unfold not; eauto.
    - intros ? ? ? []%Strict.
    - intros n [->|[]]. auto.
    - intros _ _ used _ Used _ n [->|[]]%Used. trivial.
  Qed.

  Lemma allocate_done p node s v s' : allocate p node s = (Done v, s') ->
    v = VPointer p /\ lookup p (heap s') = Some node /\ extends (heap s) (heap s').
  Proof.
    unfold allocate. destruct (lookup p (heap s)) eqn:Fresh; intros [= <- <-].
    split; [reflexivity|]. split; [apply lookup_newest | now apply extends_fresh].
  Qed.

  Lemma reservations_with_lazy s reserved p state :
    reservations_typed s reserved -> reservations_typed (with_lazy p state s) reserved.
  Proof.
    intros [Waiting]. split; trivial. intros q actual env body. cbn.
    destruct (equal q p); [discriminate | apply Waiting].
  Qed.

  (** A lazy thunk that starts gives up its reservation. *)
  Lemma reservations_starting_lazy s reserved p :
    reservations_typed s reserved -> reservations_typed (with_lazy p Running s) (fun q n => reserved q n /\ q <> p).
  Proof.
    intros [Waiting Owner Unallocated NotFuture Allocated]. split; trivial.
    - intros q actual env body. cbn. destruct (equal q p); [discriminate|]. intros Node Unforced.
      destruct (Waiting _ _ _ _ Node Unforced) as (here & G & A & W & ? & ? & ? & ?). exists here, G, A, W. sets.
      auto 6.
    - intros q r n [] []. eauto.
    - intros q n []. now apply (Unallocated q).
    - intros q n []. now apply (NotFuture q).
  Qed.

  Lemma reservations_starting_query s reserved key :
    reservations_typed s reserved -> reservations_typed (with_new_scope (with_query key Running s)) reserved.
  Proof.
    intros [Waiting Owner Unallocated NotFuture Allocated]. split; trivial.
    - intros p n ? ?%private_from_next. now apply (NotFuture p n).
    - intros n ? ?%private_from_next. now apply (Allocated n).
  Qed.

  Section Step.
    Context run (Gives : gives_typed_results run) (Run : runs_safely run).

    Lemma body_safe actual env e s reserved here G A V W :
      store_typed s reserved -> scope_typed actual here -> env_typed (heap s) env G -> body_typed here G e A V ->
      V ⊆ W -> taken s reserved ⊥ W -> safe (taken s reserved) W anything (run actual env e s).
    Proof. intros. eapply safe_weaken; [eapply Run|..]; eauto; [sets; eauto | easy]. Qed.

    Lemma force_safe s reserved t P A W :
      store_typed s reserved -> value_typed (heap s) t (TThk P A W) -> taken s reserved ⊥ W ->
      safe (taken s reserved) W anything (force run t s).
    Proof.
      intros Store
        (p & actual & env & body & here & G & B & V & -> & _ & ? & ? & ? & _ & [[Node ?] | Node])%canonical ?;
        cbn [force]; rewrite Node; [eauto using body_safe|].
      destruct Store as [Results Reserved]. destruct (lookup p (lazies s)) as [[|v]|] eqn:State.
      - intros n ?. left. now left.
      - now apply safe_now.
      - destruct (waiting_typed _ _ Reserved _ _ _ _ Node State) as (here' & G' & A' & V' & ? & ? & ? & ?).
        set (others := fun q n => reserved q n /\ q <> p).
        apply safe_set_apart with (before' := taken (with_lazy p Running s) others) (V := reserved p) (Q := anything).
        + eapply safe_then; [eapply body_safe with (here := here'); eauto|].
          * split; [now apply results_starting_lazy | now apply reservations_starting_lazy].
          * destruct Reserved as [_ Owner Unallocated NotFuture _].
            intros n [|[(q & ? & ?)|]] ?; [eapply Unallocated | | eapply NotFuture]; eauto.
          * intros v s1 reserved1 used _ ? _ _. apply (safe_now (with_lazy p (Finished v) s1)); [|easy].
            now apply reservations_with_lazy.
        + unfold taken. intros n [|[(q & ? & _)|]]; eauto.
        + unfold taken. intros n ?. eauto.
    Qed.

    Lemma call_safe s reserved actual here f a A B W :
      store_typed s reserved -> scope_typed actual here -> callable (heap s) f here A B W -> value_typed (heap s) a A ->
      taken s reserved ⊥ W -> safe (taken s reserved) W anything (call run actual f a s).
    Proof.
      intros Store Here Callable Argument Apart.
      destruct (callee _ _ _ _ _ _ Callable _ Argument) as (A' & B' & ? & _ & Body). unfold call.
      destruct f as [| | | | | | | | | | |f|env x body|]; try contradiction;
        [|destruct Body as (G & V & ? & ? & ?); eauto using body_safe, bound_env].
      destruct (item_named f) as [[x body|x body]|];
        [destruct Body as (V & ? & ?); eauto using body_safe, bound_env, empty_env| |easy].
      destruct Store as [Results Reserved]. destruct (lookup (f, a) (queries s)) as [[|v]|].
      - intros n ?. left. now left.
      - now apply safe_now.
      - pose proof (private_scope_typed (calls s)) as Own. destruct (Body _ (proj1 Own)) as (V & ?).
        set (started := with_new_scope (with_query (f, a) Running s)).
        apply safe_set_apart with (before' := taken started reserved) (V := image (private_scope (calls s)) V)
          (Q := anything).
        + eapply safe_then; [eapply body_safe with (G := [(x, A')]); eauto using subset_refl, bound_env, empty_env|].
          * split; [now apply results_starting_query | now apply reservations_starting_query].
          * destruct Reserved as [_ _ _ NotFuture Allocated].
            intros n [|[[]|]] ?; [eapply Allocated | eapply NotFuture | eapply private_scope_not_later];
              eauto; eapply private_scope_is_next; eauto.
          * intros v s1 reserved1 used _ [] _ _. now apply (safe_now (with_query (f, a) (Finished v) s1)).
        + unfold taken. intros n [|[|?%private_from_next]]; auto.
        + unfold taken. intros n ?%private_scope_is_next. auto.
    Qed.

    Lemma safe_return s reserved allowed earlier (ends : endings) v A :
      store_typed s reserved -> ends A earlier -> value_typed (heap s) v A ->
      safe (taken s reserved) allowed (ends_in ends earlier) (Done v, s).
    Proof. intros [] ? ?. apply safe_now; trivial. exists A, earlier. sets. intuition. Qed.

    Lemma ends_after (ends : endings) earlier W s v A used :
      ends A (earlier ∪ W) -> value_typed (heap s) v A -> used ⊆ W -> ends_in ends earlier s v used.
    Proof. exists A, (earlier ∪ W). sets. intuition. Qed.

    (** The second part of a sequence, after a first that took [used]. *)
    Lemma rest_safe actual env e s reserved here G (allowed earlier written before used : set) ends :
      store_typed s reserved -> scope_typed actual here -> env_typed (heap s) env G ->
      comp_typed here G allowed written e ends ->
      (forall n, before n -> allowed n -> earlier n) -> taken s reserved ⊆ before ∪ used -> earlier ∪ used ⊆ written ->
      safe (taken s reserved) allowed (fun s' v more => ends_in ends earlier s' v (used ∪ more)) (run actual env e s).
    Proof.
      intros ? ? ? ? ? Taken ?. eapply safe_weaken; [eapply Run; eauto | apply subset_refl |].
      - sets. intros n [|]%Taken; auto.
      - intros v s' more _ _ (A & all & ? & ? & ?). exists A, all. sets. intuition.
    Qed.

    Lemma step_safe : runs_safely (step run).
    Proof.
      pose proof (eval_typed Program) as Eval.
      intros actual env e s reserved here G allowed earlier ends Store Here Env Typed Free.
      assert (Apart : forall W, may_write allowed earlier W -> taken s reserved ⊥ W) by (intros W []; sets; eauto).
      pose proof Store as [Results Reserved].
      destruct Typed; cbn [step].
      - (* return *) eapply safe_return; eauto.
      - (* let *) eapply safe_then; [eapply Run; eauto|].
        intros v s1 reserved1 used (? & ? & _)%Gives ? ? (A & written & (B & bound & ? & ? & ?) & ? & ?); trivial.
        eapply rest_safe with (G := (x, B) :: G); eauto using bound_env, env_extends, value_subtype;
          [easy | sets; auto].
      - (* bind *) evaluate Program Env v. apply value_opened in Value as (B & ? & ?).
        eapply Run; eauto using bound_env.
      - (* unpack *) evaluate Program Env v. apply canonical in Value as (i & ? & ?). eapply Run; eauto using bound_env.
      - (* unpack, of a type *) evaluate Program Env v. apply canonical in Value as (T & ? & ?).
        eapply Run; eauto using bound_env.
      - (* call *) evaluate Program Env f. apply canonical in Value.
        specialize (Value here i (proj1 Here) ltac:(trivial)).
        eapply safe_weaken; [eapply call_safe; eauto | sets; tauto |].
        intros w s1 used (Extends & _ & Result)%call_gives ? _; trivial. eapply ends_after; eauto.
        apply (typed_extends _ _ Extends) in Value. eauto using extends_refl, env_extends.
      - (* name-apply *) evaluate Program Env f. apply canonical in Value as (t & -> & ?).
        evaluate Program Env v. apply canonical in Value as (n & -> & ?).
        eapply safe_return; eauto. constructor. exists n. auto.
      - (* primitive *) edestruct (operate_typed (heap s) op (eval env l) (eval env r)) as [-> | (w & -> & ?)]; eauto.
        + intros n ?. left. now left.
        + eapply safe_return; eauto.
      - (* fail *) intros n ?. left. now left.
      - (* if *) evaluate Program Env v. apply canonical in Value as ([] & ->); eapply Run; eauto.
      - (* split *) evaluate Program Env v. apply canonical in Value as (l & r & -> & ? & ?).
        eapply Run; eauto using bound_env.
      - (* case *) evaluate Program Env v. apply canonical in Value as (w & [[-> ?] | [-> ?]]);
          eapply Run; eauto using bound_env.
      - (* match *) evaluate Program Env v. apply (data_field Program) in Value as (tag & w & A & -> & Tag & ? & ?).
        destruct (nth_error arms tag) eqn:Arm; [eapply Run; eauto using bound_env|].
        revert Arm. apply nth_error_Some. congruence.
      - (* ref *) evaluate Program Env n. apply canonical in Value as (m & -> & ?). cbn [with_name].
        eapply safe_weaken; [eapply write_safe; eauto using pointer_in_image; easy | apply subset_refl |].
        intros w s1 used (-> & ? & ?)%allocate_done _ ?. eapply ends_after; eauto.
        eauto using cell_value, pointer_in_image, env_extends.
      - (* thunk *) evaluate Program Env n. apply canonical in Value as (m & -> & ?). cbn [with_name].
        eapply safe_weaken; [eapply write_safe; eauto using pointer_in_image; easy | apply subset_refl |].
        intros w s1 used (-> & ? & ?)%allocate_done _ ?. eapply ends_after; eauto.
        eauto using thunk_value, pointer_in_image, env_extends, sub_reflexive, subset_refl.
      - (* lazy *) evaluate Program Env n. apply canonical in Value as (m & -> & Member). cbn [with_name].
        apply (pointer_in_image _ _ _ _ Here) in Member.
        do 2 match goal with Write : may_write _ _ _ |- _ => destruct Write end.
        eapply safe_weaken; [apply allocate_safe with (W := W)|..]; try solve [sets; unfold not; eauto].
        + intros ? ? ? [= <- <- <-]. eauto 6.
        + intros p [->|]; auto.
        + intros w s1 used (-> & ? & ?)%allocate_done Used _. do 2 eexists. split; [eassumption|]. split.
          * eauto using lazy_value, env_extends, sub_reflexive.
          * sets. intros p [|[->|]%Used]; auto.
      - (* memo *) evaluate Program Env n. apply canonical in Value as (m & -> & ?). cbn [with_name].
        eapply safe_then; [eapply write_safe; eauto using pointer_in_image; easy|].
        intros w s1 reserved1 used (? & ? & _)%allocate_gives ? ? ?; trivial.
        eapply rest_safe; eauto using env_extends; [easy | sets; intuition].
      - (* get *) evaluate Program Env v. apply canonical in Value as (p & w & -> & _ & Node & ?).
        cbn [read]. rewrite Node. eapply safe_return; eauto.
      - (* force *) eapply safe_weaken; [eapply force_safe; eauto | sets; tauto |].
        intros w s1 used (? & _ & Result)%force_gives ? _; trivial.
        eapply ends_after; eauto using extends_refl, env_extends.
      - (* scope, by a function *) evaluate Program Env f. apply canonical in Value as (t & -> & ?).
        eapply Run; eauto using narrower_scope_typed.
      - (* scope, by a name *) evaluate Program Env f. apply canonical in Value as (m & -> & ?).
        eapply Run; [|apply (narrower_scope_typed _ _ (Bin m) (Bin m) Here)|..]; eauto using prefix_injective.
    Qed.
  End Step.

  Theorem run_safe fuel : runs_safely (run fuel).
  Proof.
    induction fuel as [|fuel IH]; [|exact (step_safe _ (run_gives Program fuel) IH)].
    intros ? ? ? ? ? ? ? ? ? ? _ _ _ _ _ n ?. left. now left.
  Qed.
End Safety.
