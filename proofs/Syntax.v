(** Programs and their values. Terms are erased: they hold no types and no indices. *)

From Fungi Require Export Names.

(** A name function that a program can write. [Hole] is its parameter. *)
Inductive template := Hole | Constant (n : name) | Join (l r : template).

Fixpoint fill (t : template) (n : name) : name :=
  match t with
  | Hole => n
  | Constant m => m
  | Join l r => Bin (fill l n) (fill r n)
  end.

Inductive operator := Add | Subtract | Less | Equal | At | Push.

(** As in the checker's core, an [expr] has no effects and a [comp] may have some. *)
Inductive expr :=
| Var (x : string)
| Global (f : string)
| Unit
| Number (n : nat)
| Boolean (b : bool)
| Name (n : name)
| NameFunction (t : template)
| NamePair (l r : expr)
| Tuple (l r : expr)
| Inl (v : expr)
| Inr (v : expr)
| Vector (elements : list expr)
| Construct (tag : nat) (field : expr)
| Closure (captured : list string) (x : string) (body : comp)

with comp :=
| Return (v : expr)
| Let (x : string) (first rest : comp)
| Open (x : string) (v : expr) (rest : comp) (* a [let] that opens existentials *)
| Apply (f argument : expr)
| NameApply (f argument : expr)
| Primitive (op : operator) (l r : expr)
| Fail
| If (condition : expr) (yes no : comp)
| Split (x y : string) (v : expr) (rest : comp)
| Case (v : expr) (x : string) (on_left on_right : comp)
| Match (v : expr) (x : string) (arms : list comp) (* one arm for each tag, with the field as [x] *)
| Ref (n contents : expr)
| Thunk (n : expr) (body : comp)
| Lazy (n : expr) (body : comp)
| Memo (n : expr) (body : comp)
| Get (cell : expr)
| Force (thunk : expr)
| Scope (f : expr) (body : comp).

Inductive item := Function (x : string) (body : comp) | Query (x : string) (body : comp).

(** Items refer to each other by [Global], so they may be recursive. *)
Class program := { item_named : string -> option item }.

Inductive value :=
| VUnit
| VNat (n : nat)
| VBool (b : bool)
| VName (n : name)
| VNameFunction (t : template)
| VTuple (l r : value)
| VInl (v : value)
| VInr (v : value)
| VVector (elements : list value)
| VData (tag : nat) (field : value)
| VPointer (p : name)
| VGlobal (f : string)
| VClosure (captured : list (string * value)) (x : string) (body : comp)
| VWrong. (* what an ill-formed [expr] gives; taking it apart is stuck *)

Definition environment := list (string * value).
