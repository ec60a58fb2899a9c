(** Association lists, and the equality tests for their keys. *)

From Coq Require Import PeanoNat.
From Fungi Require Export Syntax.

Class Key (K : Type) := equal : forall a b : K, {a = b} + {a <> b}.
Arguments equal : simpl never.

(** The newest entry comes first. *)
Fixpoint lookup {K V} `{Key K} (key : K) (table : list (K * V)) : option V :=
  match table with
  | [] => None
  | (k, v) :: older => if equal key k then Some v else lookup key older
  end.

(** The entries for [keys] alone. *)
Definition only {K V} `{Key K} (keys : list K) (table : list (K * V)) : list (K * V) :=
  flat_map (fun k => match lookup k table with Some v => [(k, v)] | None => [] end) keys.

#[export] Instance string_key : Key string := string_dec.
#[export] Instance nat_key : Key nat := Nat.eq_dec.
#[export] Instance bool_key : Key bool := Bool.bool_dec.

#[export] Instance pair_key {A B} `{Key A} `{Key B} : Key (A * B).
Proof. intros a b. decide equality. Defined.

#[export] Instance list_key {A} `{Key A} : Key (list A).
Proof. intros a b. decide equality. Defined.

#[export] Instance name_key : Key name.
Proof. intros a b. decide equality; apply equal. Defined.

#[export] Instance template_key : Key template.
Proof. intros a b. decide equality; apply equal. Defined.

#[export] Instance operator_key : Key operator.
Proof. intros a b. decide equality. Defined.

Fixpoint expr_equal (a b : expr) : {a = b} + {a <> b}
with comp_equal (a b : comp) : {a = b} + {a <> b}.
Proof.
  - decide equality; try apply equal. decide equality.
  - decide equality; try apply equal. decide equality.
Defined.

#[export] Instance comp_key : Key comp := comp_equal.

Fixpoint value_equal (a b : value) : {a = b} + {a <> b}.
Proof.
  decide equality; try apply equal.
  - decide equality.
  - do 2 decide equality. apply equal.
Defined.

#[export] Instance value_key : Key value := value_equal.
