(** Notation for writing programs, and tactics that build their derivations. *)

From Fungi Require Export Semantics Typing.

Coercion Var : string >-> expr.

Notation "'LET' x := first 'IN' rest" := (Let x first rest) (at level 200, x at level 0, right associativity).
Notation "@@ text" := (Name (Atom text)) (at level 1, format "@@ text").

Definition atom (text : string) : set := single (Atom text).

Definition top : scope := fun n => n.

(** [fn(A) -> B writes W], with no binders. *)
Definition arrow (A B : type) (W : scope -> set) :=
  TFn unit (fun _ _ => True) (fun _ _ => A) (fun _ _ => B) (fun here _ => W here).

Definition items (table : list (string * item)) : program := {| item_named f := lookup f table |}.

(** A run from the empty store: its outcome, and the names that it allocated, oldest first. *)
Definition trace (code : program) (e : comp) : outcome * list name :=
  let (o, s) := run 100 top [] e empty_store in (o, rev (map fst (heap s))).

Definition exactly (A : type) (written : set) : endings := fun B bound => B = A /\ bound = written.

Section Derived.
  Context {decls : declarations}.

  (** The rule for [let], where [first] brings no facts. *)
  Lemma let_exactly here G allowed earlier ends x first rest A written :
    comp_typed here G allowed earlier first (within (exactly A written)) ->
    comp_typed here ((x, A) :: G) allowed written rest ends ->
    comp_typed here G allowed earlier (Let x first rest) ends.
  Proof. intros First Rest. eapply rule_let; [exact First|]. now intros ? ? [-> ->]. Qed.

  Lemma ends_exactly A written : within (exactly A written) A written.
  Proof. exists A, written. repeat split; [apply sub_reflexive | now intros n]. Qed.

  (** A call of a variable or item, at the indices [i]. *)
  Lemma call_at {I} (i : I) here G allowed earlier (ends : endings) f v (P : scope -> I -> Prop) A B W A' :
    expr_typed G f (TFn I P A B W) -> expr_typed G v A' -> A' <: A here i -> P here i ->
    may_write allowed earlier (W here i) -> ends (B here i) (earlier ∪ W here i) ->
    comp_typed here G allowed earlier (Apply f v) ends.
  Proof. eauto using rule_call, subsumption. Qed.
End Derived.

(** Proves an obligation about finite unions, products and images. *)
Ltac obligation :=
  unfold may_write, subset, apart, atom, top, private, private_from, private_scope,
    union, product, image, single, empty, everything in *;
  repeat match goal with
  | |- forall _, _ => intro
  | |- _ /\ _ => split
  | H : False |- _ => destruct H
  | H : exists _, _ |- _ => destruct H
  | H : _ /\ _ |- _ => destruct H
  | H : _ \/ _ |- _ => destruct H
  | Injective : injective ?here, H : ?here _ = ?here _ |- _ => apply Injective in H
  | _ => progress subst
  end;
  solve [congruence | eauto 12].

Ltac derive_expr :=
  lazymatch goal with
  | |- expr_typed _ (Var _) _ => apply rule_variable; reflexivity
  | |- expr_typed _ (Global _) _ => apply rule_global; solve [econstructor]
  | |- expr_typed _ Unit _ => apply rule_literal__unit
  | |- expr_typed _ (Number _) _ => apply rule_literal__number
  | |- expr_typed _ (Name _) _ => apply rule_name
  | |- expr_typed _ (NameFunction _) _ => apply rule_name_function
  | |- expr_typed _ (NamePair _ _) _ => apply rule_name_pair; derive_expr
  | |- expr_typed _ (Tuple _ _) _ => apply rule_tuple; derive_expr
  end.

Ltac derive_subtype :=
  cbn beta;
  first
  [ apply sub_reflexive
  | apply rule_sub_name; obligation
  | apply rule_sub_tuple; derive_subtype
  | apply rule_sub_ref; [obligation | derive_subtype]
  | apply rule_sub_thunk; [obligation | derive_subtype | obligation]
  | apply rule_sub_data; [repeat apply Forall2_cons; [cbn; obligation ..
  | apply Forall2_nil] | intros; apply sub_reflexive ..] ].

Ltac side :=
  cbn beta iota delta [fst snd];
  lazymatch goal with
  | |- expr_typed _ _ _ => derive_expr
  | |- operator_typed _ _ _ _ => constructor
  | |- within _ _ _ => apply ends_exactly
  | |- returning _ _ _ => unfold returning; derive_subtype
  | |- _ <: _ => derive_subtype
  | |- _ => obligation
  end.

(** Applies the rules that need no choice, and leaves the goals that do. *)
Ltac derive :=
  unfold body_typed;
  lazymatch goal with
  | |- comp_typed _ _ _ _ ?e _ =>
      lazymatch e with
      | Let _ _ _ => try (eapply let_exactly; [solve [derive] | derive])
      | Return _ => try (eapply return_typed; [side | try side])
      | Primitive _ _ _ => try (eapply rule_primitive; side)
      | Fail => apply rule_primitive__fail
      | If _ _ _ => apply rule_if; [side | derive ..]
      | Split _ _ _ _ => eapply rule_split; [side | derive]
      | Ref _ _ => try (eapply rule_ref; [side | side | try side ..])
      | Get _ => eapply rule_get; side
      | Force _ => eapply rule_force; [side | try side ..]
      | Memo _ _ => eapply rule_memo; [side | try side | derive]
      | _ => idtac
      end
  | |- _ => try side
  end.

Ltac derive_call i := eapply (call_at i); [side | side | try side ..].

(** Splits a [let], and derives its first part with [tactic]. *)
Tactic Notation "first_by" tactic3(tactic) := eapply let_exactly; [solve [tactic] | derive].
