(** Well-typed values and stores.

    A pointer has a type because of what the heap holds for it, and not because a table says so. So
    one pointer can have many types, as it must when calls with different indices share a result. *)

From Fungi Require Export Semantics Typing.

Definition nodes := list (name * node).

Definition extends (h h' : nodes) := forall p node, lookup p h = Some node -> lookup p h' = Some node.

(** The scope of a run is the one that the types speak of. *)
Definition scope_typed (actual here : scope) := injective here /\ forall n, actual n = here n.

Section StoreTyping.
  Context {decls : declarations} {code : program}.

  Inductive value_typed (h : nodes) : value -> type -> Prop :=
  | unit_value : value_typed h VUnit TUnit
  | nat_value n : value_typed h (VNat n) TNat
  | bool_value b : value_typed h (VBool b) TBool
  | name_value (X : set) n : X n -> value_typed h (VName n) (TNm X)
  | name_function_value t F : (forall n, fill t n = F n) -> value_typed h (VNameFunction t) (TNmFn F)
  | tuple_value l r A B : value_typed h l A -> value_typed h r B -> value_typed h (VTuple l r) (TTuple A B)
  | left_value v A B : value_typed h v A -> value_typed h (VInl v) (TSum A B)
  | right_value v A B : value_typed h v B -> value_typed h (VInr v) (TSum A B)
  | vector_value vs A : (forall v, In v vs -> value_typed h v A) -> value_typed h (VVector vs) (TVec A)
  | data_value d tag c i v Xs As Bs :
      nth_error (constructors d) tag = Some c -> requires c i -> value_typed h v (field c i As) ->
      indices_fit (built c i) Xs -> arguments_fit d As Bs ->
      value_typed h (VData tag v) (TData d Xs Bs)
  | cell_value (P : set) p v A :
      P p -> lookup p h = Some (CellNode v) -> value_typed h v A -> value_typed h (VPointer p) (TRef P A)
  | thunk_value (P : set) p actual env body here G A B V W :
      P p -> lookup p h = Some (ThunkNode actual env body) ->
      scope_typed actual here -> env_typed h env G -> body_typed here G body A V -> A <: B -> V ⊆ W ->
      value_typed h (VPointer p) (TThk P B W)
  | lazy_value (P : set) p actual env body here G A B V W :
      P p -> lookup p h = Some (LazyNode actual env body) ->
      scope_typed actual here -> env_typed h env G -> body_typed here G body A V -> A <: B ->
      value_typed h (VPointer p) (TThk P B W)
  | function_value f I (P : scope -> I -> Prop) A B W :
      (forall here i, injective here -> P here i -> callable h f here (A here i) (B here i) (W here i)) ->
      value_typed h f (TFn I P A B W)
  | exists_value v I (P : I -> Prop) A i : P i -> value_typed h v (A i) -> value_typed h v (TExists I P A)
  | forall_value v I (P : I -> Prop) A : (forall i, P i -> value_typed h v (A i)) -> value_typed h v (TForall I P A)
  | exists_type_value v a A T : closed T -> value_typed h v (subst a T A) -> value_typed h v (TExistsType a A)
  | forall_type_value v a A : (forall T, closed T -> value_typed h v (subst a T A)) -> value_typed h v (TForallType a A)

  (** Called in the scope [here] on an [A], the value gives a [B] and writes within [W]. *)
  with callable (h : nodes) : value -> scope -> type -> type -> set -> Prop :=
  | closure_callable env x body G here A B W :
      env_typed h env G -> body_typed here ((x, A) :: G) body B W -> callable h (VClosure env x body) here A B W
  | function_callable f x body here A B W :
      item_named f = Some (Function x body) -> body_typed here [(x, A)] body B W -> callable h (VGlobal f) here A B W
  | query_callable f x body here A B (V : scope -> set) :
      item_named f = Some (Query x body) ->
      (forall own, injective own -> body_typed own [(x, A)] body B (image own (V own))) ->
      callable h (VGlobal f) here A B empty
  | opened_callable f here A B W : (forall A', opened A A' -> callable h f here A' B W) -> callable h f here A B W
  | wider_callable f here A B W A' B' W' :
      callable h f here A B W -> A' <: A -> B <: B' -> W ⊆ W' -> callable h f here A' B' W'

  with env_typed (h : nodes) : environment -> context -> Prop :=
  | empty_env : env_typed h [] []
  | bound_env x v A env G : value_typed h v A -> env_typed h env G -> env_typed h ((x, v) :: env) ((x, A) :: G).

  (** A remembered result has every type that a force or a call could expect of it, now or later. *)
  Record results_typed (s : store) : Prop := {
    lazy_results : forall p v h P A W,
      lookup p (lazies s) = Some (Finished v) -> extends (heap s) h ->
      value_typed h (VPointer p) (TThk P A W) -> value_typed h v A;
    query_results : forall f argument v h here A B W,
      lookup (f, argument) (queries s) = Some (Finished v) -> extends (heap s) h ->
      callable h (VGlobal f) here A B W -> value_typed h argument A -> value_typed h v B;
  }.

  (** For each lazy thunk, the names that were charged for its body and are waiting for it. *)
  Definition reservations := name -> set.

  Record reservations_typed (s : store) (reserved : reservations) : Prop := {
    waiting_typed : forall p actual env body,
      lookup p (heap s) = Some (LazyNode actual env body) -> lookup p (lazies s) = None ->
      exists here G A W,
        scope_typed actual here /\ env_typed (heap s) env G /\ body_typed here G body A W /\ W ⊆ reserved p;
    one_owner : forall p q n, reserved p n -> reserved q n -> p = q;
    reserved_unallocated : forall p, reserved p ⊥ allocated s;
    reserved_not_future : forall p, reserved p ⊥ private_from (calls s);
    allocated_not_future : allocated s ⊥ private_from (calls s);
  }.

  Definition store_typed s reserved := results_typed s /\ reservations_typed s reserved.
End StoreTyping.

(** The names that are allocated, reserved by a lazy thunk, or kept for query calls yet to come. *)
Definition taken (s : store) (reserved : reservations) : set :=
  fun n => allocated s n \/ (exists p, reserved p n) \/ private_from (calls s) n.
