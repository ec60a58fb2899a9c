(** Names, and the sets and functions that describe them.

    An index is its meaning: a set is a predicate, and a function is a Coq function. *)

From Coq Require Export String List.
Export ListNotations.
Open Scope string_scope.
Open Scope list_scope.

(** [Call i] is an atom that source text cannot spell. It marks the scope of the [i]th query call. *)
Inductive name := Atom (text : string) | Call (i : nat) | Bin (l r : name).

Definition set := name -> Prop.

Definition empty : set := fun _ => False.
Definition everything : set := fun _ => True.
Definition single (m : name) : set := fun n => n = m.
Definition union (X Y : set) : set := fun n => X n \/ Y n.
Definition product (X Y : set) : set := fun n => exists l r, X l /\ Y r /\ n = Bin l r.
Definition image (F : name -> name) (X : set) : set := fun n => exists m, X m /\ n = F m.

(** The least set that includes [X] and is closed under [F]. *)
Inductive star (F : name -> set) (X : set) : set :=
| star_seed n : X n -> star F X n
| star_step m n : star F X m -> F m n -> star F X n.

Definition subset (X Y : set) := forall n, X n -> Y n.
Definition apart (X Y : set) := forall n, X n -> Y n -> False.

Infix "∪" := union (at level 50, left associativity).
Infix "⊆" := subset (at level 70).
Infix "⊥" := apart (at level 70).

(** A scope takes the name that the code gives to the name that is allocated. *)
Definition scope := name -> name.

Definition injective (F : name -> name) := forall m n, F m = F n -> m = n.

Definition private_scope (i : nat) : scope := Bin (Call i).

(** The names in the scopes of query call number [first] and all later ones. *)
Definition private_from (first : nat) : set := fun n => exists i m, first <= i /\ n = private_scope i m.

Definition private : set := private_from 0.
