(** Rules that the checker does not have, each with a program that it would accept and that clashes.

    In each module, [accepted] types the program from the rule, [clashes] runs it, and [unsound]
    concludes that the rule does not follow from ours. *)

From Fungi Require Import Derivations Soundness.

Definition no_data (signatures : string -> type -> Prop) : declarations :=
  {| constructors _ := []; covariant _ _ := False; contravariant _ _ := False; signature := signatures |}.

Definition no_items := no_data (fun _ _ => False).

Lemma no_items_typed : program_typed no_items (items []).
Proof. now split. Qed.

Definition public : set := fun n => private n -> False.

Definition is_accepted decls code e := program_typed decls code /\ exists A, body_typed top [] e A public.

Lemma clash_is_rejected decls code e p : fst (trace code e) = Clash p -> ~ is_accepted decls code e.
Proof.
  unfold trace. destruct (run 100 top [] e empty_store) as [o s] eqn:Run. intros Clashes (Program & A & Body).
  eapply whole_run_soundness in Run as (NoClash & _); eauto; [exact (NoClash p Clashes) | easy | easy].
Qed.

Ltac start e := unfold public; exists TUnit; unfold e; derive.

(** The paper types a function's body in the scope of its definition. *)
Module ScopeOfDefinition.
  #[local] Existing Instance no_items.

  Definition rule := forall here G allowed earlier (ends : endings) captured x body A B W,
    body_typed here ((x, A) :: only captured G) body B W -> ends (arrow A B (fun _ => W)) earlier ->
    comp_typed here G allowed earlier (Return (Closure captured x body)) ends.

  Definition main :=
    LET "allocate" := Return (Closure [] "_" (Ref @@"a" (Number 1))) IN
    LET "first" := Scope @@"s" (Apply "allocate" Unit) IN
    LET "second" := Ref (NamePair @@"s" @@"a") (Number 2) IN
    Return Unit.

  Theorem accepted : rule -> is_accepted no_items (items []) main.
  Proof.
    intros Rule. split; [apply no_items_typed|]. start main.
    first_by (apply Rule with (A := TUnit) (B := TRef everything TNat) (W := atom "a"); derive).
    first_by (eapply rule_scope__name; [side | intros m _; derive_call tt]).
  Qed.

  Theorem clashes : fst (trace (items []) main) = Clash (Bin (Atom "s") (Atom "a")).
  Proof. reflexivity. Qed.

  Theorem unsound : ~ rule.
  Proof. intros Rule. exact (clash_is_rejected _ _ _ _ clashes (accepted Rule)). Qed.
End ScopeOfDefinition.

(** A scope that need not be injective. *)
Module AnyScope.
  (** [fn two() writes @a ^ @b] *)
  Inductive signatures : string -> type -> Prop :=
  | two : signatures "two" (arrow TUnit TUnit (fun here => image here (atom "a" ∪ atom "b"))).

  #[local] Instance decls : declarations := no_data signatures.

  Definition code := items [
    ("two", Function "_" (LET "a" := Ref @@"a" Unit IN LET "b" := Ref @@"b" Unit IN Return Unit))].

  Definition rule := forall (here : scope) G allowed earlier ends f body F,
    expr_typed G f (TNmFn F) -> comp_typed (fun n => here (F n)) G allowed earlier body ends ->
    comp_typed here G allowed earlier (Scope f body) ends.

  Definition main := Scope (NameFunction (Constant (Atom "c"))) (Apply (Global "two") Unit).

  Theorem accepted : rule -> is_accepted decls code main.
  Proof.
    intros Rule. split.
    - split; [easy|]. intros f A []. eexists. split; [reflexivity|]. apply rule_function. intros. derive.
    - start main. eapply Rule; [side|]. cbn. derive_call tt.
  Qed.

  Theorem clashes : fst (trace code main) = Clash (Atom "c").
  Proof. reflexivity. Qed.

  Theorem unsound : ~ rule.
  Proof. intros Rule. exact (clash_is_rejected _ _ _ _ clashes (accepted Rule)). Qed.
End AnyScope.

(** Matching that gives equality, although set indices are covariant. *)
Module MatchGivesEquality.
  (** [data Nothing[X] { None -> Nothing[{}] }] *)
  Definition Nothing X := TData "Nothing" [SetIndex X] [].
  Definition none := {| binders := unit; requires _ := True; field _ _ := TUnit; built _ := [SetIndex empty] |}.

  (** [fn twice[X](evidence: Nothing[X], x: Nm[X]) writes X] *)
  Inductive signatures : string -> type -> Prop :=
  | twice : signatures "twice" (TFn set (fun _ _ => True) (fun _ X => TTuple (Nothing X) (TNm X))
    (fun _ _ => TUnit) image).

  #[local] Instance decls : declarations :=
    {| constructors _ := [none]; covariant _ _ := False; contravariant _ _ := False; signature := signatures |}.

  Definition code := items [
    ("twice", Function "arguments" (Split "evidence" "x" "arguments" (Match "evidence" "_" [
       LET "first" := Ref "x" (Number 1) IN LET "second" := Ref "x" (Number 2) IN Return Unit])))].

  Definition rule := forall here G allowed earlier ends v x arms d Xs As,
    expr_typed G v (TData d Xs As) -> length arms = length (constructors d) ->
    (forall tag arm c i, nth_error arms tag = Some arm -> nth_error (constructors d) tag = Some c -> requires c i ->
       indices_fit (built c i) Xs -> indices_fit Xs (built c i) ->
       comp_typed here ((x, field c i As) :: G) allowed earlier arm ends) ->
    comp_typed here G allowed earlier (Match v x arms) ends.

  Definition main := Apply (Global "twice") (Tuple (Construct 0 Unit) @@"a").

  Theorem accepted : rule -> is_accepted decls code main.
  Proof.
    intros Rule. split; [split|].
    - intros d c i As Bs [<- | []] _ _. apply sub_reflexive.
    - intros f A []. eexists. split; [reflexivity|]. apply rule_function. intros here X Injective _. derive.
      eapply Rule; [side | reflexivity |]. intros [|[]] arm c i [= <-] [= <-] _ _ Reverse.
      inversion_clear Reverse as [|? ? ? ? IsEmpty _]. cbn in IsEmpty. derive.
    - start main. eapply (call_at (atom "a")); [side | apply rule_tuple; [|side] | ..].
      + now apply (rule_construct [] "Nothing" 0 none tt Unit []); [..| side].
      + side.
      + side.
      + side.
      + side.
  Qed.

  Theorem clashes : fst (trace code main) = Clash (Atom "a").
  Proof. reflexivity. Qed.

  Theorem unsound : ~ rule.
  Proof. intros Rule. exact (clash_is_rejected _ _ _ _ clashes (accepted Rule)). Qed.
End MatchGivesEquality.

(** Two calls of a query each force one thunk from elsewhere, which writes. *)
Module ForeignWriter.
  Definition code := items [("run", Query "arguments" (Split "t" "n" "arguments" (Force "t")))].

  Definition main :=
    LET "t" := Thunk @@"t" (LET "cell" := Ref @@"a" Unit IN Return Unit) IN
    LET "first" := Apply (Global "run") (Tuple "t" (Number 1)) IN
    Apply (Global "run") (Tuple "t" (Number 2)).

  Theorem clashes : fst (trace code main) = Clash (Atom "a").
  Proof. reflexivity. Qed.

  Ltac derive_main i :=
    start main; first_by (eapply rule_thunk with (A := TUnit) (W := atom "a"); derive);
    first_by derive_call i; derive_call i.

  (** A query that may have [writes global]. *)
  Module WritesGlobal.
    (** [query fn run[W](t: Thk(() writes W), n: Nat) writes global W] *)
    Inductive signatures : string -> type -> Prop :=
    | run : signatures "run"
        (TFn set (fun _ _ => True) (fun _ W => TTuple (TThk everything TUnit W) TNat)
          (fun _ _ => TUnit) (fun _ _ => empty)).

    #[local] Instance decls : declarations := no_data signatures.

    Definition rule := forall x body (P : set -> Prop) A B (W : scope -> set -> set),
      (forall here i, injective here -> P i -> body_typed here [(x, A i)] body (B i) (W here i)) ->
      item_typed (Query x body) (TFn set (fun _ => P) (fun _ => A) (fun _ => B) (fun _ _ => empty)).

    Theorem accepted : rule -> is_accepted decls code main.
    Proof.
      intros Rule. split; [|derive_main (atom "a")].
      split; [easy|]. intros f A []. eexists. split; [reflexivity|]. apply Rule with (W := fun _ W => W). intros.
      derive.
    Qed.

    Theorem unsound : ~ rule.
    Proof. intros Rule. exact (clash_is_rejected _ _ _ _ clashes (accepted Rule)). Qed.
  End WritesGlobal.

  (** A query whose parameter may mention [here]. *)
  Module MentionsHere.
    (** [query fn run(t: Thk(() writes here(@a)), n: Nat) writes @a] *)
    Inductive signatures : string -> type -> Prop :=
    | run : signatures "run"
        (TFn unit (fun _ _ => True) (fun here _ => TTuple (TThk everything TUnit (image here (atom "a"))) TNat)
           (fun _ _ => TUnit) (fun _ _ => empty)).

    #[local] Instance decls : declarations := no_data signatures.

    Definition rule := forall x body (A : scope -> type) B W,
      (forall here, injective here -> body_typed here [(x, A here)] body B (image here W)) ->
      item_typed (Query x body) (TFn unit (fun _ _ => True) (fun here _ => A here) (fun _ _ => B) (fun _ _ => empty)).

    Theorem accepted : rule -> is_accepted decls code main.
    Proof.
      intros Rule. split; [|derive_main tt].
      split; [easy|]. intros f A []. eexists. split; [reflexivity|]. apply Rule with (W := atom "a"). intros. derive.
    Qed.

    Theorem unsound : ~ rule.
    Proof. intros Rule. exact (clash_is_rejected _ _ _ _ clashes (accepted Rule)). Qed.
  End MentionsHere.
End ForeignWriter.

(** A [lazy] whose facts stay, as those of a [memo] do, although its body may never run. *)
Module FactsLeaveLazy.
  #[local] Existing Instance no_items.

  Definition rule := forall here G allowed earlier (ends : endings) n body X,
    expr_typed G n (TNm X) -> may_write allowed earlier (image here X) ->
    comp_typed here G allowed (earlier ∪ image here X) body (fun A => ends (TThk (image here X) A empty)) ->
    comp_typed here G allowed earlier (Lazy n body) ends.

  (** The body would give a value of [exists[where @a ^ @a] ()]. *)
  Definition main :=
    LET "t" := Lazy @@"t" (LET "absurd" := Fail IN Open "_" "absurd" (Return Unit)) IN
    LET "first" := Ref @@"a" Unit IN
    LET "second" := Ref @@"a" Unit IN
    Return Unit.

  Theorem accepted : rule -> is_accepted no_items (items []) main.
  Proof.
    intros Rule. split; [apply no_items_typed|]. unfold public. exists TUnit.
    apply rule_let with (middle := fun _ _ => atom "a" ⊥ atom "a");
      [|intros ? ? Absurd; now destruct (Absurd (Atom "a"))].
    eapply Rule; [side | side |].
    eapply let_exactly with (A := TExists unit (fun _ => atom "a" ⊥ atom "a") (fun _ => TUnit)) (written := everything);
      [derive|].
    eapply rule_unpack; [side|]. intros i Absurd. now destruct (Absurd (Atom "a")).
  Qed.

  Theorem clashes : fst (trace (items []) main) = Clash (Atom "a").
  Proof. reflexivity. Qed.

  Theorem unsound : ~ rule.
  Proof. intros Rule. exact (clash_is_rejected _ _ _ _ clashes (accepted Rule)). Qed.
End FactsLeaveLazy.
