(** The typing rules. A constructor [rule_x] or [rule_x__case] is the checker's rule [x].

    The checker's variables and facts are Coq's own hypotheses. A side condition such as [X ⊆ Y] is
    an obligation, to be proved from the hypotheses that are in force where it stands. *)

From Fungi Require Export Types.

Definition context := list (string * type).

(** The ways in which a computation may end: with a result of this type, and with this set of names
    written so far. There is an ending for each value of the variables that the computation opened,
    if that value meets the facts that it learnt. That is how facts reach the code that follows. *)
Definition endings := type -> set -> Prop.

(** The two obligations of a write: it is declared, and apart from the writes before it. *)
Definition may_write (allowed earlier W : set) := W ⊆ allowed /\ earlier ⊥ W.

Section Rules.
  Context {decls : declarations}.

  (** For the body of a function or thunk. Only the type of its result gets out, and no facts. *)
  Definition returning (B : type) : endings := fun A _ => A <: B.

  (** The endings that one of [ends] covers. It lets branches be joined into one type and one set. *)
  Definition within (ends : endings) : endings :=
    fun A written => exists B bound, ends B bound /\ A <: B /\ written ⊆ bound.

  Inductive operator_typed : operator -> type -> type -> type -> Prop :=
  | add_typed : operator_typed Add TNat TNat TNat
  | subtract_typed : operator_typed Subtract TNat TNat TNat
  | less_typed : operator_typed Less TNat TNat TBool
  | equal_typed A B : operator_typed Equal A B TBool
  | at_typed A : operator_typed At (TVec A) TNat A
  | push_typed A : operator_typed Push (TVec A) A (TVec A).

  (** The types that the field may have in the arm for [tag]. A set index gives inclusion, not equality. *)
  Inductive field_typed (d : string) (Xs : list index) (As : list type) (tag : nat) : type -> Prop :=
  | rule_destruct c i :
      nth_error (constructors d) tag = Some c -> requires c i -> indices_fit (built c i) Xs ->
      field_typed d Xs As tag (field c i As).

  Inductive expr_typed : context -> expr -> type -> Prop :=
  | subsumption G v A B : expr_typed G v A -> A <: B -> expr_typed G v B

  | rule_variable G x A : lookup x G = Some A -> expr_typed G (Var x) A

  | rule_global G f A : signature f A -> expr_typed G (Global f) A

  | rule_literal__unit G : expr_typed G Unit TUnit
  | rule_literal__number G n : expr_typed G (Number n) TNat
  | rule_literal__boolean G b : expr_typed G (Boolean b) TBool

  | rule_name G n : expr_typed G (Name n) (TNm (single n))

  | rule_name_function G t : expr_typed G (NameFunction t) (TNmFn (fill t))

  | rule_name_pair G l r X Y :
      expr_typed G l (TNm X) -> expr_typed G r (TNm Y) -> expr_typed G (NamePair l r) (TNm (product X Y))

  | rule_tuple G l r A B : expr_typed G l A -> expr_typed G r B -> expr_typed G (Tuple l r) (TTuple A B)

  | rule_inject__left G v A B : expr_typed G v A -> expr_typed G (Inl v) (TSum A B)
  | rule_inject__right G v A B : expr_typed G v B -> expr_typed G (Inr v) (TSum A B)

  | rule_vector G vs A : (forall v, In v vs -> expr_typed G v A) -> expr_typed G (Vector vs) (TVec A)

  | rule_construct G d tag c i v As :
      nth_error (constructors d) tag = Some c -> requires c i -> expr_typed G v (field c i As) ->
      expr_typed G (Construct tag v) (TData d (built c i) As)

  | rule_pack G v I (P : I -> Prop) A i : P i -> expr_typed G v (A i) -> expr_typed G v (TExists I P A)
  | rule_pack__type G v a A T : closed T -> expr_typed G v (subst a T A) -> expr_typed G v (TExistsType a A)

  | rule_forall_intro G v I (P : I -> Prop) A :
      (forall i, P i -> expr_typed G v (A i)) -> expr_typed G v (TForall I P A)
  | rule_forall_intro__type G v a A :
      (forall T, closed T -> expr_typed G v (subst a T A)) -> expr_typed G v (TForallType a A)

  | rule_instantiate G v I (P : I -> Prop) A i : expr_typed G v (TForall I P A) -> P i -> expr_typed G v (A i)
  | rule_instantiate__type G v a A T : expr_typed G v (TForallType a A) -> closed T -> expr_typed G v (subst a T A)

  (* A closure runs in its caller's scope, so its body is typed for any [here]. *)
  | rule_closure G captured x body I (P : scope -> I -> Prop) A B W :
      (forall here i, injective here -> P here i ->
         comp_typed here ((x, A here i) :: only captured G) (W here i) empty body (returning (B here i))) ->
      expr_typed G (Closure captured x body) (TFn I P A B W)

  (** [comp_typed here G allowed earlier e ends]: in the scope [here], [e] writes within [allowed] and
      apart from [earlier], and if it ends then it does so in one of the ways [ends]. *)
  with comp_typed : scope -> context -> set -> set -> comp -> endings -> Prop :=
  | return_typed here G allowed earlier (ends : endings) v A :
      expr_typed G v A -> ends A earlier ->
      comp_typed here G allowed earlier (Return v) ends

  (* What [first] learns is assumed for [rest], but not for the writes of [first] before that. *)
  | rule_let here G allowed earlier ends x first rest (middle : endings) :
      comp_typed here G allowed earlier first (within middle) ->
      (forall A written, middle A written -> comp_typed here ((x, A) :: G) allowed written rest ends) ->
      comp_typed here G allowed earlier (Let x first rest) ends

  | rule_bind here G allowed earlier ends x v rest A :
      expr_typed G v A ->
      (forall B, opened A B -> comp_typed here ((x, B) :: G) allowed earlier rest ends) ->
      comp_typed here G allowed earlier (Open x v rest) ends

  | rule_unpack here G allowed earlier ends x v rest I (P : I -> Prop) A :
      expr_typed G v (TExists I P A) ->
      (forall i, P i -> comp_typed here ((x, A i) :: G) allowed earlier rest ends) ->
      comp_typed here G allowed earlier (Open x v rest) ends

  | rule_unpack__type here G allowed earlier ends x v rest a A :
      expr_typed G v (TExistsType a A) ->
      (forall T, closed T -> comp_typed here ((x, subst a T A) :: G) allowed earlier rest ends) ->
      comp_typed here G allowed earlier (Open x v rest) ends

  | rule_call here G allowed earlier (ends : endings) f v I (P : scope -> I -> Prop) A B W i :
      expr_typed G f (TFn I P A B W) -> P here i -> expr_typed G v (A here i) ->
      may_write allowed earlier (W here i) -> ends (B here i) (earlier ∪ W here i) ->
      comp_typed here G allowed earlier (Apply f v) ends

  | rule_name_apply here G allowed earlier (ends : endings) f v F X :
      expr_typed G f (TNmFn F) -> expr_typed G v (TNm X) -> ends (TNm (image F X)) earlier ->
      comp_typed here G allowed earlier (NameApply f v) ends

  | rule_primitive here G allowed earlier (ends : endings) op l r A B C :
      operator_typed op A B C -> expr_typed G l A -> expr_typed G r B -> ends C earlier ->
      comp_typed here G allowed earlier (Primitive op l r) ends

  | rule_primitive__fail here G allowed earlier ends : comp_typed here G allowed earlier Fail ends

  (* Branches start from the same [earlier], so they may share names. *)
  | rule_if here G allowed earlier ends v yes no :
      expr_typed G v TBool ->
      comp_typed here G allowed earlier yes ends -> comp_typed here G allowed earlier no ends ->
      comp_typed here G allowed earlier (If v yes no) ends

  | rule_split here G allowed earlier ends x y v rest A B :
      expr_typed G v (TTuple A B) -> comp_typed here ((y, B) :: (x, A) :: G) allowed earlier rest ends ->
      comp_typed here G allowed earlier (Split x y v rest) ends

  | rule_case here G allowed earlier ends v x on_left on_right A B :
      expr_typed G v (TSum A B) ->
      comp_typed here ((x, A) :: G) allowed earlier on_left ends ->
      comp_typed here ((x, B) :: G) allowed earlier on_right ends ->
      comp_typed here G allowed earlier (Case v x on_left on_right) ends

  | rule_match here G allowed earlier ends v x arms d Xs As :
      expr_typed G v (TData d Xs As) -> length arms = length (constructors d) ->
      (forall tag arm A, nth_error arms tag = Some arm -> field_typed d Xs As tag A ->
         comp_typed here ((x, A) :: G) allowed earlier arm ends) ->
      comp_typed here G allowed earlier (Match v x arms) ends

  | rule_ref here G allowed earlier (ends : endings) n v X A :
      expr_typed G n (TNm X) -> expr_typed G v A ->
      may_write allowed earlier (image here X) -> ends (TRef (image here X) A) (earlier ∪ image here X) ->
      comp_typed here G allowed earlier (Ref n v) ends

  | rule_thunk here G allowed earlier (ends : endings) n body X A W :
      expr_typed G n (TNm X) -> comp_typed here G W empty body (returning A) ->
      may_write allowed earlier (image here X) -> ends (TThk (image here X) A W) (earlier ∪ image here X) ->
      comp_typed here G allowed earlier (Thunk n body) ends

  (* The body's writes are charged now, and forcing writes nothing. *)
  | rule_lazy here G allowed earlier (ends : endings) n body X A W :
      expr_typed G n (TNm X) -> comp_typed here G W empty body (returning A) ->
      may_write allowed earlier (image here X) -> may_write allowed (earlier ∪ image here X) W ->
      ends (TThk (image here X) A empty) (earlier ∪ image here X ∪ W) ->
      comp_typed here G allowed earlier (Lazy n body) ends

  (* The body has run when the [memo] ends, so its facts stay. *)
  | rule_memo here G allowed earlier ends n body X :
      expr_typed G n (TNm X) -> may_write allowed earlier (image here X) ->
      comp_typed here G allowed (earlier ∪ image here X) body ends ->
      comp_typed here G allowed earlier (Memo n body) ends

  | rule_get here G allowed earlier (ends : endings) v P A :
      expr_typed G v (TRef P A) -> ends A earlier ->
      comp_typed here G allowed earlier (Get v) ends

  | rule_force here G allowed earlier (ends : endings) v P A W :
      expr_typed G v (TThk P A W) -> may_write allowed earlier W -> ends A (earlier ∪ W) ->
      comp_typed here G allowed earlier (Force v) ends

  | rule_scope (here : scope) G allowed earlier ends f body F :
      expr_typed G f (TNmFn F) -> injective F ->
      comp_typed (fun n => here (F n)) G allowed earlier body ends ->
      comp_typed here G allowed earlier (Scope f body) ends

  | rule_scope__name (here : scope) G allowed earlier ends f body (X : set) :
      expr_typed G f (TNm X) ->
      (forall m, X m -> comp_typed (fun n => here (Bin m n)) G allowed earlier body ends) ->
      comp_typed here G allowed earlier (Scope f body) ends.

  (** [e] is a whole body that gives a [B] and writes within [W]. *)
  Definition body_typed here G e B W := comp_typed here G W empty e (returning B).

  (** An item has the type that its callers see. *)
  Inductive item_typed : item -> type -> Prop :=
  | rule_function x body I (P : scope -> I -> Prop) A B W :
      (forall here i, injective here -> P here i -> body_typed here [(x, A here i)] body (B here i) (W here i)) ->
      item_typed (Function x body) (TFn I P A B W)

  (* [P], [A] and [B] cannot mention [here], all writes lie under it, and callers see none. *)
  | rule_query x body I (P : I -> Prop) A B (W : scope -> I -> set) :
      (forall here i, injective here -> P i -> body_typed here [(x, A i)] body (B i) (image here (W here i))) ->
      item_typed (Query x body) (TFn I (fun _ => P) (fun _ => A) (fun _ => B) (fun _ _ => empty)).
End Rules.

(** Each item has each of its signatures, given the signatures of all. *)
Definition program_typed (decls : declarations) (code : program) :=
  variances_hold decls /\
  forall f A, signature f A -> exists item, item_named f = Some item /\ item_typed item A.
