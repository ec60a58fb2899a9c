(** Types, declarations and subtyping.

    A list of binders is a Coq type [I], such as [set * name], and what it binds in is a function of
    an [i : I]. So "under the variables [a] and the facts [P]" reads [forall i, P i -> ...], and
    substitution is application. Coq cannot do that for a type within a type, so type variables have
    names, and a rule that binds one ranges over the closed types that may replace it.

    A constructor [rule_x] or [rule_x__case] is the checker's rule [x]. *)

From Fungi Require Export Tables.

(** An index argument of a data type. *)
Inductive index := SetIndex (X : set) | NameIndex (n : name) | FunctionIndex (F : name -> name).

(** [P] is the set that a pointer is known to be in; without one it is [everything].

    Each [W] is a set of absolute names. In a function type it depends on the caller's scope:
    [writes X writes global G] is [fun here i => image here X ∪ G]. An access with binders of its
    own is the union over their values. *)
Inductive type :=
| TUnit
| TNat
| TBool
| TNm (X : set)
| TNmFn (F : name -> name)
| TTuple (A B : type)
| TSum (A B : type)
| TVec (A : type)
| TData (d : string) (indices : list index) (arguments : list type)
| TRef (P : set) (A : type)
| TThk (P : set) (A : type) (W : set)
| TFn (I : Type) (requires : scope -> I -> Prop) (A B : scope -> I -> type) (W : scope -> I -> set)
| TExists (I : Type) (holds : I -> Prop) (A : I -> type)
| TForall (I : Type) (requires : I -> Prop) (A : I -> type)
| TVar (a : string)
| TExistsType (a : string) (A : type)
| TForallType (a : string) (A : type).

(** [A] with the closed type [T] in place of [a]. *)
Fixpoint subst (a : string) (T A : type) : type :=
  match A with
  | TUnit | TNat | TBool | TNm _ | TNmFn _ => A
  | TTuple A B => TTuple (subst a T A) (subst a T B)
  | TSum A B => TSum (subst a T A) (subst a T B)
  | TVec A => TVec (subst a T A)
  | TData d Xs As => TData d Xs (map (subst a T) As)
  | TRef P A => TRef P (subst a T A)
  | TThk P A W => TThk P (subst a T A) W
  | TFn J P A B W => TFn J P (fun here j => subst a T (A here j)) (fun here j => subst a T (B here j)) W
  | TExists J P A => TExists J P (fun j => subst a T (A j))
  | TForall J P A => TForall J P (fun j => subst a T (A j))
  | TVar b => if equal a b then T else A
  | TExistsType b B => if equal a b then A else TExistsType b (subst a T B)
  | TForallType b B => if equal a b then A else TForallType b (subst a T B)
  end.

Fixpoint is_free (a : string) (A : type) : Prop :=
  match A with
  | TUnit | TNat | TBool | TNm _ | TNmFn _ => False
  | TTuple A B | TSum A B => is_free a A \/ is_free a B
  | TVec A | TRef _ A | TThk _ A _ => is_free a A
  | TData _ _ As => fold_right or False (map (is_free a) As)
  | TFn _ _ A B _ => exists here i, is_free a (A here i) \/ is_free a (B here i)
  | TExists _ _ A | TForall _ _ A => exists i, is_free a (A i)
  | TVar b => a = b
  | TExistsType b A | TForallType b A => a <> b /\ is_free a A
  end.

Definition closed (T : type) := forall a, ~ is_free a T.

(** [C[binders where requires](field) -> D[built]]. The field depends on [D]'s type arguments too. *)
Record constructor := {
  binders : Type;
  requires : binders -> Prop;
  field : binders -> list type -> type;
  built : binders -> list index;
}.

(** An item with type parameters has one signature for each choice of them. *)
Class declarations := {
  constructors : string -> list constructor;
  covariant : string -> nat -> Prop;
  contravariant : string -> nat -> Prop;
  signature : string -> type -> Prop;
}.

(** Sets are covariant, and other indices must be equal. *)
Definition index_fits (i j : index) : Prop :=
  match i, j with
  | SetIndex X, SetIndex Y => X ⊆ Y
  | NameIndex m, NameIndex n => m = n
  | FunctionIndex F, FunctionIndex G => forall n, F n = G n
  | _, _ => False
  end.

Definition indices_fit := Forall2 index_fits.

(** [opened A B]: opening the existentials on top of [A] and in its tuples gives [B], for some values
    of their variables that meet their propositions. *)
Inductive opened : type -> type -> Prop :=
| opened_exists I (P : I -> Prop) A B i : P i -> opened (A i) B -> opened (TExists I P A) B
| opened_exists_type a A B T : closed T -> opened (subst a T A) B -> opened (TExistsType a A) B
| opened_tuple A1 A2 B1 B2 : opened A1 B1 -> opened A2 B2 -> opened (TTuple A1 A2) (TTuple B1 B2)
| opened_other A : match A with TExists _ _ _ | TExistsType _ _ | TTuple _ _ => False | _ => True end -> opened A A.

(** A function that may be called in the scope [here] alone. *)
Definition one_call (here : scope) (A B : type) (W : set) :=
  TFn unit (fun caller _ => caller = here) (fun _ _ => A) (fun _ _ => B) (fun _ _ => W).

Definition argument (k : nat) (arguments : list type) := nth k arguments TUnit.

Reserved Infix "<:" (at level 70).

Inductive subtype {decls : declarations} : type -> type -> Prop :=
| sub_reflexive A : A <: A

| sub_transitive A B C : A <: B -> B <: C -> A <: C

| rule_sub_name X Y : X ⊆ Y -> TNm X <: TNm Y

| rule_sub_name_function F G : (forall n, F n = G n) -> TNmFn F <: TNmFn G

| rule_sub_tuple A1 A2 B1 B2 : A1 <: B1 -> A2 <: B2 -> TTuple A1 A2 <: TTuple B1 B2

| rule_sub_sum A1 A2 B1 B2 : A1 <: B1 -> A2 <: B2 -> TSum A1 A2 <: TSum B1 B2

| rule_sub_vector A B : A <: B -> TVec A <: TVec B

| rule_sub_data d Xs Ys As Bs :
    indices_fit Xs Ys ->
    (forall k, covariant d k -> argument k As <: argument k Bs) ->
    (forall k, contravariant d k -> argument k Bs <: argument k As) ->
    TData d Xs As <: TData d Ys Bs

| rule_sub_ref P Q A B : P ⊆ Q -> A <: B -> TRef P A <: TRef Q B

| rule_sub_thunk P Q A B V W : P ⊆ Q -> A <: B -> V ⊆ W -> TThk P A V <: TThk Q B W

(* The parameter is opened first, so that the choice of [i] may depend on its variables. *)
| rule_sub_function I P A1 B1 W1 J (Q : scope -> J -> Prop) A2 B2 W2 :
    (forall here j A, injective here -> Q here j -> opened (A2 here j) A ->
       exists i, P here i /\ A <: A1 here i /\ B1 here i <: B2 here j /\ W1 here i ⊆ W2 here j) ->
    TFn I P A1 B1 W1 <: TFn J Q A2 B2 W2

| rule_sub_exists_left A B : (forall A', opened A A' -> A' <: B) -> A <: B

| rule_sub_exists_right A I (P : I -> Prop) B i : P i -> A <: B i -> A <: TExists I P B
| rule_sub_exists_right__type A a B T : closed T -> A <: subst a T B -> A <: TExistsType a B

| rule_sub_forall_left I (P : I -> Prop) A B i : P i -> A i <: B -> TForall I P A <: B
| rule_sub_forall_left__type a A B T : closed T -> subst a T A <: B -> TForallType a A <: B

(* A universal over a function joins the function's binders, so each call may instantiate it anew. *)
| rule_sub_forall_left__function F J (Q : scope -> J -> Prop) A B W :
    (forall here j A', injective here -> Q here j -> opened (A here j) A' ->
       F <: one_call here A' (B here j) (W here j)) ->
    F <: TFn J Q A B W

| rule_sub_forall_right A I (P : I -> Prop) B : (forall i, P i -> A <: B i) -> A <: TForall I P B
| rule_sub_forall_right__type A a B : (forall T, closed T -> A <: subst a T B) -> A <: TForallType a B

where "A <: B" := (subtype A B).

Definition arguments_fit {decls : declarations} (d : string) (As Bs : list type) :=
  (forall k, covariant d k -> argument k As <: argument k Bs) /\
  (forall k, contravariant d k -> argument k Bs <: argument k As).

(** A data type varies in a type parameter as its fields do. *)
Definition variances_hold (decls : declarations) :=
  forall d c i As Bs, In c (constructors d) -> requires c i -> arguments_fit d As Bs -> field c i As <: field c i Bs.
