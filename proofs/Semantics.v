(** What a program does. Nothing here knows of types. *)

From Fungi Require Export Tables.

(** Thunks keep the scope in which they were made. Closures do not. *)
Inductive node :=
| CellNode (contents : value)
| ThunkNode (here : scope) (env : environment) (body : comp)
| LazyNode (here : scope) (env : environment) (body : comp).

Inductive progress := Running | Finished (result : value).

Record store := {
  heap : list (name * node);
  lazies : list (name * progress); (* the lazy thunks that have been forced *)
  queries : list (string * value * progress); (* the calls so far, by function and argument *)
  calls : nat; (* how many private scopes are in use *)
}.

Definition empty_store := {| heap := []; lazies := []; queries := []; calls := 0 |}.

Definition allocated (s : store) : set := fun n => lookup n (heap s) <> None.

Definition with_node p node s := Build_store ((p, node) :: heap s) (lazies s) (queries s) (calls s).
Definition with_lazy p state s := Build_store (heap s) ((p, state) :: lazies s) (queries s) (calls s).
Definition with_query key state s := Build_store (heap s) (lazies s) ((key, state) :: queries s) (calls s).
Definition with_new_scope s := Build_store (heap s) (lazies s) (queries s) (S (calls s)).

Inductive outcome :=
| Done (result : value)
| OutOfFuel (* the run is cut short here *)
| Failed (* by [fail], or by a position past a vector's end *)
| Cycle (* a query call or a lazy thunk needs its own result *)
| Clash (p : name) (* [p] is allocated a second time *)
| Stuck. (* a value has the wrong form, or a pointer dangles *)

(** An action gives the store that it reached, whatever its outcome. *)
Definition action := store -> outcome * store.

Definition stop (o : outcome) : action := fun s => (o, s).

Definition and_then (first : action) (rest : value -> action) : action := fun s =>
  match first s with
  | (Done v, s') => rest v s'
  | stopped => stopped
  end.

(** The only way in which the heap changes. *)
Definition allocate (p : name) (new : node) : action := fun s =>
  match lookup p (heap s) with
  | Some _ => (Clash p, s)
  | None => (Done (VPointer p), with_node p new s)
  end.

Fixpoint eval (env : environment) (v : expr) : value :=
  match v with
  | Var x => match lookup x env with Some w => w | None => VWrong end
  | Global f => VGlobal f
  | Unit => VUnit
  | Number n => VNat n
  | Boolean b => VBool b
  | Name n => VName n
  | NameFunction t => VNameFunction t
  | NamePair l r => match eval env l, eval env r with VName m, VName n => VName (Bin m n) | _, _ => VWrong end
  | Tuple l r => VTuple (eval env l) (eval env r)
  | Inl v => VInl (eval env v)
  | Inr v => VInr (eval env v)
  | Vector elements => VVector (map (eval env) elements)
  | Construct tag field => VData tag (eval env field)
  | Closure captured x body => VClosure (only captured env) x body
  end.

Definition operate (op : operator) (l r : value) : outcome :=
  match op, l, r with
  | Add, VNat m, VNat n => Done (VNat (m + n))
  | Subtract, VNat m, VNat n => Done (VNat (m - n))
  | Less, VNat m, VNat n => Done (VBool (Nat.ltb m n))
  | Equal, _, _ => Done (VBool (if equal l r then true else false))
  | At, VVector vs, VNat i => match nth_error vs i with Some v => Done v | None => Failed end
  | Push, VVector vs, v => Done (VVector (vs ++ [v]))
  | _, _, _ => Stuck
  end.

Definition read (cell : value) : action := fun s =>
  match cell with
  | VPointer p => match lookup p (heap s) with Some (CellNode v) => (Done v, s) | _ => (Stuck, s) end
  | _ => (Stuck, s)
  end.

Definition with_name (v : value) (rest : name -> action) : action :=
  match v with VName n => rest n | _ => stop Stuck end.

Section Step.
  Context {code : program}.

  (** How to run the parts of a computation. *)
  Context (run : scope -> environment -> comp -> action).

  (** A plain thunk runs each time that it is forced, and a lazy one the first time. *)
  Definition force (thunk : value) : action := fun s =>
    match thunk with
    | VPointer p =>
        match lookup p (heap s) with
        | Some (ThunkNode here env body) => run here env body s
        | Some (LazyNode here env body) =>
            match lookup p (lazies s) with
            | Some (Finished v) => (Done v, s)
            | Some Running => (Cycle, s)
            | None =>
                and_then (run here env body) (fun v s' => (Done v, with_lazy p (Finished v) s'))
                  (with_lazy p Running s)
            end
        | _ => (Stuck, s)
        end
    | _ => (Stuck, s)
    end.

  (** A function runs in its caller's scope. A query runs once for each argument, in a new scope. *)
  Definition call (here : scope) (f argument : value) : action := fun s =>
    match f with
    | VClosure env x body => run here ((x, argument) :: env) body s
    | VGlobal g =>
        match item_named g with
        | Some (Function x body) => run here [(x, argument)] body s
        | Some (Query x body) =>
            match lookup (g, argument) (queries s) with
            | Some (Finished v) => (Done v, s)
            | Some Running => (Cycle, s)
            | None =>
                and_then (run (private_scope (calls s)) [(x, argument)] body)
                  (fun v s' => (Done v, with_query (g, argument) (Finished v) s'))
                  (with_new_scope (with_query (g, argument) Running s))
            end
        | None => (Stuck, s)
        end
    | _ => (Stuck, s)
    end.

  Definition step (here : scope) (env : environment) (e : comp) : action :=
    match e with
    | Return v => stop (Done (eval env v))
    | Let x first rest => and_then (run here env first) (fun w => run here ((x, w) :: env) rest)
    | Open x v rest => run here ((x, eval env v) :: env) rest
    | Apply f argument => call here (eval env f) (eval env argument)
    | NameApply f argument =>
        match eval env f with
        | VNameFunction t => with_name (eval env argument) (fun n => stop (Done (VName (fill t n))))
        | _ => stop Stuck
        end
    | Primitive op l r => stop (operate op (eval env l) (eval env r))
    | Fail => stop Failed
    | If condition yes no =>
        match eval env condition with
        | VBool b => run here env (if b then yes else no)
        | _ => stop Stuck
        end
    | Split x y v rest =>
        match eval env v with
        | VTuple l r => run here ((y, r) :: (x, l) :: env) rest
        | _ => stop Stuck
        end
    | Case v x on_left on_right =>
        match eval env v with
        | VInl w => run here ((x, w) :: env) on_left
        | VInr w => run here ((x, w) :: env) on_right
        | _ => stop Stuck
        end
    | Match v x arms =>
        match eval env v with
        | VData tag w => match nth_error arms tag with Some arm => run here ((x, w) :: env) arm | None => stop Stuck end
        | _ => stop Stuck
        end
    | Ref n contents => with_name (eval env n) (fun n => allocate (here n) (CellNode (eval env contents)))
    | Thunk n body => with_name (eval env n) (fun n => allocate (here n) (ThunkNode here env body))
    | Lazy n body => with_name (eval env n) (fun n => allocate (here n) (LazyNode here env body))
    | Memo n body =>
        with_name (eval env n) (fun n =>
          and_then (allocate (here n) (ThunkNode here env body)) (fun _ => run here env body))
    | Get cell => read (eval env cell)
    | Force thunk => force (eval env thunk)
    | Scope f body =>
        match eval env f with
        | VNameFunction t => run (fun n => here (fill t n)) env body
        | VName m => run (fun n => here (Bin m n)) env body
        | _ => stop Stuck
        end
    end.
End Step.

(** [fuel] bounds how deeply steps nest. Each finite prefix of a run fits in some amount. *)
Fixpoint run {code : program} (fuel : nat) : scope -> environment -> comp -> action :=
  match fuel with
  | 0 => fun _ _ _ => stop OutOfFuel
  | S fuel => fun here env e => step (run fuel) here env e
  end.
