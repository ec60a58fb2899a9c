(** A result has the type of every typing of the code that gave it.

    This is what makes sharing sound. A query's key ignores indices, so one remembered value must have
    the result type of every call with that key. A run does not depend on which typing it has, so a
    result that was remembered under one is good under all. For that, a pointer is typed by what the
    heap holds, which never changes. Writes play no part here. *)

From Fungi Require Export ValueLemmas.

(** Evaluates an operand whose type fixes its form. *)
Ltac evaluate Program Env v :=
  match goal with Typed : expr_typed _ v _ |- _ => pose proof (eval_typed Program _ _ _ _ Typed _ Env) as Value end.

Section Results.
  Context {decls : declarations} {code : program} (Program : program_typed decls code).

  (** If [result] is a value then [Q] holds of it, in each later heap. *)
  Definition gives (s : store) (Q : nodes -> value -> Prop) (result : outcome * store) :=
    forall v s', result = (Done v, s') ->
      extends (heap s) (heap s') /\ results_typed s' /\ forall h, extends (heap s') h -> Q h v.

  Definition fits_each_typing actual env e h v :=
    forall here G allowed earlier ends,
      scope_typed actual here -> env_typed h env G -> comp_typed here G allowed earlier e ends ->
      exists A written, ends A written /\ value_typed h v A.

  Definition gives_typed_results (run : scope -> environment -> comp -> action) :=
    forall actual env e s, results_typed s -> gives s (fits_each_typing actual env e) (run actual env e s).

  Lemma gives_now s (Q : nodes -> value -> Prop) o :
    results_typed s -> (forall v h, o = Done v -> extends (heap s) h -> Q h v) -> gives s Q (o, s).
  Proof. intros ? ? v s' [= -> <-]. auto using extends_refl. Qed.

  Lemma gives_weaken s (P Q : nodes -> value -> Prop) result :
    gives s P result -> (forall h v, extends (heap s) h -> P h v -> Q h v) -> gives s Q result.
  Proof. intros Gives ? v s' (? & ? & ?)%Gives. eauto 6 using extends_trans. Qed.

  Lemma gives_then s P (Q : nodes -> value -> Prop) first rest :
    gives s P (first s) ->
    (forall v s', extends (heap s) (heap s') -> results_typed s' -> (forall h, extends (heap s') h -> P h v) ->
       gives s' Q (rest v s')) ->
    gives s Q (and_then first rest s).
  Proof.
    intros First Rest. unfold and_then. destruct (first s) as [[v| | | | |] s1]; try discriminate.
    destruct (First v s1 eq_refl) as (? & ? & ?).
    intros w s2 (? & ? & ?)%Rest; eauto using extends_trans.
  Qed.

  Lemma results_with_node s p node : results_typed s -> lookup p (heap s) = None -> results_typed (with_node p node s).
  Proof.
    intros [Lazies Queries] Fresh. split; cbn [heap lazies queries with_node]; eauto using extends_trans, extends_fresh.
  Qed.

  Lemma results_with_lazy s p state : results_typed s ->
    (forall v h P A W, state = Finished v -> extends (heap s) h ->
       value_typed h (VPointer p) (TThk P A W) -> value_typed h v A) ->
    results_typed (with_lazy p state s).
  Proof.
    intros [Lazies Queries] New. split; [|exact Queries].
    cbn. intros q v h P A W. destruct (equal q p) as [->|]; [intros [= ->]|]; eauto.
  Qed.

  Lemma results_with_query s f a state : results_typed s ->
    (forall v h here A B W, state = Finished v -> extends (heap s) h ->
       callable h (VGlobal f) here A B W -> value_typed h a A -> value_typed h v B) ->
    results_typed (with_query (f, a) state s).
  Proof.
    intros [Lazies Queries] New. split; [exact Lazies|].
    cbn. intros g b v h here A B W. destruct (equal (g, b) (f, a)) as [[= -> ->]|]; [intros [= ->]|]; eauto.
  Qed.

  Lemma results_starting_lazy s p : results_typed s -> results_typed (with_lazy p Running s).
  Proof. intros. now apply results_with_lazy. Qed.

  Lemma results_starting_query s f a : results_typed s -> results_typed (with_new_scope (with_query (f, a) Running s)).
  Proof. intros Results. now destruct (results_with_query s f a Running Results). Qed.

  Lemma allocate_gives s p node :
    results_typed s -> gives s (fun h v => v = VPointer p /\ lookup p h = Some node) (allocate p node s).
  Proof.
    intros ? v s'. unfold allocate. destruct (lookup p (heap s)) eqn:Fresh; intros [= <- <-].
    split; [now apply extends_fresh|]. split; [now apply results_with_node|].
    intros h Extends. split; [reflexivity | apply Extends, lookup_newest].
  Qed.

  Lemma body_result actual env e h v here G A W :
    fits_each_typing actual env e h v -> scope_typed actual here -> env_typed h env G -> body_typed here G e A W ->
    value_typed h v A.
  Proof.
    intros Fits Here Env Body. destruct (Fits _ _ _ _ _ Here Env Body) as (B & ? & ? & ?). eauto using value_subtype.
  Qed.

  Lemma thunk_result actual env e h v p P A W :
    fits_each_typing actual env e h v ->
    lookup p h = Some (ThunkNode actual env e) \/ lookup p h = Some (LazyNode actual env e) ->
    value_typed h (VPointer p) (TThk P A W) -> value_typed h v A.
  Proof.
    intros Fits Node (q & actual' & env' & e' & here & G & B & V & [= <-] & _ & ? & ? & ? & ? & Node')%canonical.
    assert (actual' = actual /\ env' = env /\ e' = e) as (-> & -> & ->) by (intuition congruence).
    eauto using value_subtype, body_result.
  Qed.

  Lemma query_result f x body i a h v here A B W :
    item_named f = Some (Query x body) -> fits_each_typing (private_scope i) [(x, a)] body h v ->
    callable h (VGlobal f) here A B W -> value_typed h a A -> value_typed h v B.
  Proof.
    intros Item Fits Callable Argument. destruct (callee _ _ _ _ _ _ Callable _ Argument) as (A' & B' & ? & ? & Body).
    rewrite Item in Body. destruct (Body _ (proj1 (private_scope_typed i))) as (V & ?).
    eauto 7 using value_subtype, body_result, private_scope_typed, bound_env, empty_env.
  Qed.

  Section Step.
    Context run (Run : gives_typed_results run).

    Lemma force_gives s t : results_typed s ->
      gives s (fun h v => forall P A W, value_typed h t (TThk P A W) -> value_typed h v A) (force run t s).
    Proof.
      intros Results. unfold force. destruct t; try discriminate.
      destruct (lookup p (heap s)) as [[|actual env body|actual env body]|] eqn:Node; try discriminate.
      - eapply gives_weaken; [now apply Run|]. eauto using thunk_result.
      - destruct (lookup p (lazies s)) as [[|v]|] eqn:State; try discriminate.
        + apply gives_now; trivial. intros ? h [= <-] ? P A W. eauto using lazy_results.
        + eapply (gives_then (with_lazy p Running s)); [now apply Run, results_starting_lazy|].
          intros v s1 Extends ? ? ? ? [= <- <-]. apply Extends in Node.
          split; [apply extends_refl|]. split; [apply results_with_lazy; [trivial | intros ? ? ? ? ? [= <-]]|];
            eauto using thunk_result.
    Qed.

    Lemma call_gives s actual f a : results_typed s ->
      gives s (fun h v => forall here A B W,
                 scope_typed actual here -> callable h f here A B W -> value_typed h a A -> value_typed h v B)
        (call run actual f a s).
    Proof.
      intros Results. unfold call. destruct f as [| | | | | | | | | | |f|env x body|]; try discriminate.
      - destruct (item_named f) as [[x body|x body]|] eqn:Item; try discriminate.
        + eapply gives_weaken; [now apply Run|]. intros h v _ ? here A B W ? Callable Argument.
          destruct (callee _ _ _ _ _ _ Callable _ Argument) as (A' & B' & ? & ? & Body).
          rewrite Item in Body. destruct Body as (V & ? & _).
          eauto 7 using value_subtype, body_result, bound_env, empty_env.
        + destruct (lookup (f, a) (queries s)) as [[|v]|] eqn:State; try discriminate.
          * apply gives_now; trivial. intros ? h [= <-] ? here A B W _. eauto using query_results.
          * eapply (gives_then (with_new_scope (with_query (f, a) Running s)));
            [now apply Run, results_starting_query|].
            intros v s1 _ ? ? ? ? [= <- <-].
            split; [apply extends_refl|]. split; [apply results_with_query; [trivial | intros ? ? ? ? ? ? [= <-]]|];
              eauto using query_result.
      - eapply gives_weaken; [now apply Run|]. intros h v _ ? here A B W ? Callable Argument.
        destruct (callee _ _ _ _ _ _ Callable _ Argument) as (A' & B' & ? & ? & G & V & ? & ? & _).
        eauto 7 using value_subtype, body_result, bound_env, empty_env.
    Qed.

    Ltac by_typing := intros here G allowed earlier ends Here Env Typed; inversion Typed; subst; clear Typed.
    Ltac now_gives := apply gives_now; [assumption|]; intros result h Outcome Extends; by_typing.
    Ltac then_gives lemma := eapply gives_weaken; [now apply lemma|]; intros h result Extends Result; by_typing.
    Ltac operand Env v Form := evaluate Program Env v; rewrite Form in *.

    Lemma step_gives : gives_typed_results (step run).
    Proof.
      pose proof (eval_typed Program) as Eval.
      intros actual env e s Results.
      destruct e as [v|x first rest|x v rest|f v|f v|op l r| |v yes no|x y v rest|v x on_left on_right|v x arms
                    |n v|n body|n body|n body|v|v|f body]; cbn [step]; unfold with_name.
      - (* Return *) now_gives. injection Outcome as <-. eauto.
      - (* Let *) eapply gives_then; [now apply Run|]. intros w s1 _ ? First. then_gives Run.
        destruct (First h Extends here G allowed earlier (within middle)) as (A & ? & (B & ? & ? & ? & _) & ?); trivial.
        eapply Result with (G := (x, B) :: G); eauto using bound_env, value_subtype.
      - (* Open *) then_gives Run; evaluate Program Env v.
        + apply value_opened in Value as (B & ? & ?). eapply Result; eauto using bound_env.
        + apply canonical in Value as (i & ? & ?). eapply Result; eauto using bound_env.
        + apply canonical in Value as (T & ? & ?). eapply Result; eauto using bound_env.
      - (* Apply *) then_gives call_gives. evaluate Program Env f. apply canonical in Value.
        pose proof (proj1 Here). eauto 8.
      - (* NameApply *) destruct (eval env f) eqn:F, (eval env v) eqn:V; try discriminate. now_gives.
        injection Outcome as <-. operand Env f F. apply canonical in Value as (? & [= <-] & ?).
        operand Env v V. apply canonical in Value as (? & [= <-] & ?).
        do 3 eexists; [eassumption|]. constructor. eexists. eauto.
      - (* Primitive *) now_gives.
        edestruct (operate_typed h op (eval env l) (eval env r)) as [|(w & ? & ?)]; eauto; [congruence|].
        replace result with w by congruence. eauto.
      - (* Fail *) discriminate.
      - (* If *) destruct (eval env v) as [| |[]| | | | | | | | | | |]; try discriminate; then_gives Run; eauto.
      - (* Split *) destruct (eval env v) eqn:V; try discriminate. then_gives Run.
        operand Env v V. apply canonical in Value as (? & ? & [= <- <-] & ? & ?). eapply Result; eauto using bound_env.
      - (* Case *) destruct (eval env v) eqn:V; try discriminate; then_gives Run; operand Env v V;
          apply canonical in Value as (? & [[[= <-] ?] | [[= <-] ?]]); eapply Result; eauto using bound_env.
      - (* Match *) destruct (eval env v) eqn:V; try discriminate.
        destruct (nth_error arms tag) eqn:Arm; try discriminate.
        then_gives Run. operand Env v V. apply (data_field Program) in Value as (? & ? & A & [= <- <-] & _ & ? & ?).
        eapply Result; eauto using bound_env.
      - (* Ref *) destruct (eval env n) eqn:N; try discriminate. then_gives allocate_gives. destruct Result as [-> ?].
        operand Env n N. apply canonical in Value as (? & [= <-] & ?).
        do 3 eexists; [eassumption|]. eauto using cell_value, pointer_in_image.
      - (* Thunk *) destruct (eval env n) eqn:N; try discriminate. then_gives allocate_gives. destruct Result as [-> ?].
        operand Env n N. apply canonical in Value as (? & [= <-] & ?).
        do 3 eexists; [eassumption|]. eauto using thunk_value, pointer_in_image, sub_reflexive, subset_refl.
      - (* Lazy *) destruct (eval env n) eqn:N; try discriminate. then_gives allocate_gives. destruct Result as [-> ?].
        operand Env n N. apply canonical in Value as (? & [= <-] & ?).
        do 3 eexists; [eassumption|]. eauto using lazy_value, pointer_in_image, sub_reflexive.
      - (* Memo *) destruct (eval env n); try discriminate.
        eapply gives_then; [now apply allocate_gives|]. intros _ s1 _ ? _. then_gives Run. eauto.
      - (* Get *) unfold read. destruct (eval env v) eqn:V; try discriminate.
        destruct (lookup p (heap s)) as [[]|] eqn:Node; try discriminate. now_gives. apply Extends in Node.
        operand Env v V. apply canonical in Value as (? & w & [= <-] & _ & ? & ?).
        replace result with w by congruence. eauto.
      - (* Force *) then_gives force_gives. eauto 6.
      - (* Scope *) destruct (eval env f) eqn:F; try discriminate; then_gives Run; operand Env f F;
          apply canonical in Value as (? & [= <-] & ?).
        + eapply Result; [apply (narrower_scope_typed _ _ (Bin n) (Bin n) Here)| |]; eauto using prefix_injective.
        + eapply Result; [apply (narrower_scope_typed _ _ (fill t) F0 Here)| |]; eauto.
    Qed.
  End Step.

  Theorem run_gives fuel : gives_typed_results (run fuel).
  Proof. induction fuel as [|fuel IH]; [discriminate | exact (step_gives _ IH)]. Qed.
End Results.
