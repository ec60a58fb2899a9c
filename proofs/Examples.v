(** Programs that the rules accept, and their runs. *)

From Coq Require Import PeanoNat.
From Fungi Require Import Derivations.

(** [data List[X, T: type] { Nil -> List[{}, T], Cons[M ^ Y](Nm[M], T, Ref(List[Y, T])) -> List[M ^ Y, T] }] *)
Definition List X T := TData "List" [SetIndex X] [T].

Definition nil_constructor :=
  {| binders := unit; requires _ := True; field _ _ := TUnit; built _ := [SetIndex empty] |}.

Definition cons_constructor := {|
  binders := set * set;
  requires i := fst i ⊥ snd i;
  field i Ts := TTuple (TNm (fst i)) (TTuple (argument 0 Ts) (TRef everything (List (snd i) (argument 0 Ts))));
  built i := [SetIndex (fst i ∪ snd i)];
|}.

Definition Nil := Construct 0 Unit.
Definition Cons n head tail := Construct 1 (Tuple n (Tuple head tail)).

(** [fn map[X, S: type, T: type](f: fn(S) -> T, list: List[X, S]) -> List[X, T] writes X] *)
Definition map_type S T :=
  TFn set (fun _ _ => True) (fun _ X => TTuple (arrow S T (fun _ => empty)) (List X S)) (fun _ X => List X T) image.

Definition map_body :=
  Split "f" "list" "arguments" (Match "list" "fields" [
    Return Nil;
    Split "n" "others" "fields" (Split "head" "cell" "others" (
      LET "head" := Apply "f" "head" IN
      LET "tail" := Get "cell" IN
      LET "tail" := Apply (Global "map") (Tuple "f" "tail") IN
      LET "cell" := Ref "n" "tail" IN
      Return (Cons "n" "head" "cell")))]).

(** [idxtm Below(p) = {@l.p, @r.p};] *)
Definition Below (p : name) : set := single (Bin (Atom "l") p) ∪ single (Bin (Atom "r") p).

(** [fn fibonacci[p](path: Nm[p], n: Nat) -> Nat writes Below*(p)] *)
Definition fibonacci_type :=
  TFn name (fun _ _ => True) (fun _ p => TTuple (TNm (single p)) TNat) (fun _ _ => TNat)
    (fun here p => image here (star Below (single p))).

Definition fibonacci_body :=
  Split "path" "n" "arguments" (Memo "path" (
    LET "is_small" := Primitive Less "n" (Number 2) IN
    If "is_small" (Return "n") (
      LET "i" := Primitive Subtract "n" (Number 1) IN
      LET "j" := Primitive Subtract "n" (Number 2) IN
      LET "a" := Apply (Global "fibonacci") (Tuple (NamePair @@"l" "path") "i") IN
      LET "b" := Apply (Global "fibonacci") (Tuple (NamePair @@"r" "path") "j") IN
      Primitive Add "a" "b"))).

(** [query fn boxed[X](x: Nm[X]) -> Ref(Nm[X]) { ref[@box](x) }] *)
Definition boxed_type :=
  TFn set (fun _ _ => True) (fun _ X => TNm X) (fun _ X => TRef everything (TNm X)) (fun _ _ => empty).

(** [query fn circular(n: Nat) -> Nat { circular(n) }] *)
Definition circular_type := arrow TNat TNat (fun _ => empty).

Inductive signatures : string -> type -> Prop :=
| map_signature S T : signatures "map" (map_type S T)
| fibonacci_signature : signatures "fibonacci" fibonacci_type
| boxed_signature : signatures "boxed" boxed_type
| circular_signature : signatures "circular" circular_type.

#[local] Instance decls : declarations := {|
  constructors _ := [nil_constructor; cons_constructor];
  covariant _ k := k = 0;
  contravariant _ _ := False;
  signature := signatures;
|}.

Definition code := items [
  ("map", Function "arguments" map_body);
  ("fibonacci", Function "arguments" fibonacci_body);
  ("boxed", Query "x" (Ref @@"box" "x"));
  ("circular", Query "n" (Apply (Global "circular") "n"))].

Lemma nil_typed G T : expr_typed G Nil (List empty T).
Proof. now apply (rule_construct G "List" 0 nil_constructor tt); [..| derive_expr]. Qed.

Lemma cons_typed G n head tail M Y P T :
  expr_typed G n (TNm M) -> expr_typed G head T -> expr_typed G tail (TRef P (List Y T)) -> M ⊥ Y ->
  expr_typed G (Cons n head tail) (List (M ∪ Y) T).
Proof.
  intros ? ? Tail ?. apply (rule_construct G "List" 1 cons_constructor (M, Y)); trivial.
  repeat apply rule_tuple; trivial. apply (subsumption _ _ _ _ Tail). derive_subtype.
Qed.

Lemma map_typed S T : item_typed (Function "arguments" map_body) (map_type S T).
Proof.
  apply rule_function. intros here X Injective _. unfold map_body. derive.
  eapply rule_match; [side | reflexivity |]. intros tag arm A Arm [c i Found Requires Fits].
  destruct tag as [|[|[]]]; try discriminate; injection Arm as <-; injection Found as <-.
  - eapply return_typed; [apply nil_typed | side].
  - destruct i as [M Y]. inversion_clear Fits as [|? ? ? ? Included _]. cbn in Requires, Included |- *. derive.
    first_by derive_call tt. first_by derive_call Y.
    eapply return_typed; [eapply cons_typed|]; side.
Qed.

Fixpoint depth (n : name) := match n with Bin _ r => S (depth r) | _ => 0 end.

Lemma child_deeper p q : Below p q -> depth q = S (depth p).
Proof. now intros [-> | ->]. Qed.

Lemma below_deeper p n : star Below (single p) n -> depth p <= depth n.
Proof. induction 1 as [n -> | m n _ ? [-> | ->]]; cbn; auto. Qed.

Lemma below_one_ancestor p q n : star Below (single p) n -> star Below (single q) n -> depth p = depth q -> p = q.
Proof.
  induction 1 as [n -> | m n Above IH Step]; intros Other Same; inversion Other as [? Seed | m' ? Above' Step']; subst.
  - exact Seed.
  - apply below_deeper in Above'. rewrite <- Same, (child_deeper _ _ Step') in Above'.
    now apply Nat.nle_succ_diag_l in Above'.
  - apply below_deeper in Above. rewrite Same, <- Seed, (child_deeper _ _ Step) in Above.
    now apply Nat.nle_succ_diag_l in Above.
  - apply IH; trivial. destruct Step as [-> | ->], Step' as [[= ->] | [= ->]]; assumption.
Qed.

Lemma below_child p q n : Below p q -> star Below (single q) n -> star Below (single p) n /\ n <> p.
Proof.
  intros Child Descendant. split.
  - induction Descendant as [n -> | m n _ IH Step]; [|now apply (star_step _ _ m)].
    apply (star_step _ _ p); [now constructor | assumption].
  - intros ->. apply below_deeper in Descendant. rewrite (child_deeper _ _ Child) in Descendant.
    now apply Nat.nle_succ_diag_l in Descendant.
Qed.

Lemma fibonacci_typed : item_typed (Function "arguments" fibonacci_body) fibonacci_type.
Proof.
  apply rule_function. intros here p Injective _. unfold fibonacci_body.
  pose (l := Bin (Atom "l") p). pose (r := Bin (Atom "r") p).
  assert (Own : star Below (single p) p) by now constructor.
  assert (Left : star Below (single l) ⊆ star Below (single p)) by (intros n; apply below_child; now left).
  assert (Right : star Below (single r) ⊆ star Below (single p)) by (intros n; apply below_child; now right).
  assert (NotLeft : star Below (single l) p -> False) by (intros []%(below_child p); [easy | now left]).
  assert (NotRight : star Below (single r) p -> False) by (intros []%(below_child p); [easy | now right]).
  assert (Apart : star Below (single l) ⊥ star Below (single r)).
  { intros n InLeft InRight. discriminate (below_one_ancestor _ _ _ InLeft InRight eq_refl). }
  subst l r. derive.
  first_by derive_call (Bin (Atom "l") p). first_by derive_call (Bin (Atom "r") p).
Qed.

Theorem examples_typed : program_typed decls code.
Proof.
  split.
  - intros d c i As Bs [<- | [<- | []]] _ [Covariant _]; [apply sub_reflexive|]. specialize (Covariant 0 eq_refl).
    repeat apply rule_sub_tuple; trivial using sub_reflexive. apply rule_sub_ref; [obligation|].
    apply rule_sub_data; [repeat constructor; cbn; obligation | now intros k -> | easy].
  - intros f A []; (eexists; split; [reflexivity|]).
    + apply map_typed.
    + apply fibonacci_typed.
    + apply rule_query with (W := fun _ _ => atom "box"). intros here X _ _. derive.
    + apply rule_query with (W := fun _ _ => empty). intros here i _ _. derive_call tt.
Qed.

(** Mapping [n + 1] over a list whose names are [@a] and [@b]. *)
Definition mapping :=
  LET "list" := Return Nil IN
  LET "cell" := Ref @@"y" "list" IN
  LET "list" := Return (Cons @@"b" (Number 20) "cell") IN
  LET "cell" := Ref @@"x" "list" IN
  LET "list" := Return (Cons @@"a" (Number 10) "cell") IN
  LET "f" := Return (Closure [] "n" (Primitive Add "n" (Number 1))) IN
  Apply (Global "map") (Tuple "f" "list").

Theorem map_example :
  body_typed top [] mapping (List (atom "a" ∪ atom "b") TNat) (atom "a" ∪ atom "b" ∪ atom "x" ∪ atom "y") /\
  trace code mapping =
    (Done (VData 1 (VTuple (VName (Atom "a")) (VTuple (VNat 11) (VPointer (Atom "a"))))),
     [Atom "y"; Atom "x"; Atom "b"; Atom "a"]).
Proof.
  split; [|reflexivity]. unfold mapping.
  first_by (eapply return_typed; [apply (nil_typed _ TNat) | side]).
  do 2 first_by (eapply return_typed; [eapply cons_typed|]; side).
  eapply let_exactly with (A := arrow TNat TNat (fun _ => empty)).
  - eapply return_typed; [|side]. apply rule_closure. intros. derive.
  - eapply (call_at (atom "a" ∪ atom "b")); [apply rule_global, (map_signature TNat TNat) | side ..].
Qed.

Definition third_fibonacci := Apply (Global "fibonacci") (Tuple @@"p" (Number 3)).

Theorem star_example :
  let l := Bin (Atom "l") in let r := Bin (Atom "r") in let p := Atom "p" in
  body_typed top [] third_fibonacci TNat (star Below (atom "p")) /\
  trace code third_fibonacci = (Done (VNat 2), [p; l p; l (l p); r (l p); r p]).
Proof. split; [|reflexivity]. derive_call (Atom "p"). Qed.

(** Both forces give the one cell. *)
Definition forcing_twice :=
  LET "t" := Lazy @@"t" (Ref @@"a" (Number 1)) IN
  LET "first" := Force "t" IN
  LET "second" := Force "t" IN
  Primitive Equal "first" "second".

Theorem lazy_example :
  body_typed top [] forcing_twice TBool (atom "t" ∪ atom "a") /\
  trace code forcing_twice = (Done (VBool true), [Atom "t"; Atom "a"]).
Proof.
  split; [|reflexivity]. unfold forcing_twice.
  first_by (eapply rule_lazy with (A := TRef everything TNat) (W := atom "a"); derive).
Qed.

(** The second call has a smaller index than the first and gets its result. The last write needs
    that result to have the smaller type. *)
Definition querying :=
  LET "wide" := Apply (Global "boxed") @@"a" IN
  LET "narrow" := Apply (Global "boxed") @@"a" IN
  LET "other" := Apply (Global "boxed") @@"b" IN
  LET "n" := Get "narrow" IN
  LET "cell" := Ref "n" Unit IN
  Primitive Equal "wide" "narrow".

Theorem query_example :
  body_typed top [] querying TBool (atom "a") /\
  trace code querying = (Done (VBool true), [private_scope 0 (Atom "box"); private_scope 1 (Atom "box"); Atom "a"]).
Proof.
  split; [|reflexivity]. unfold querying.
  first_by derive_call everything. first_by derive_call (atom "a"). first_by derive_call (atom "b").
Qed.

(** Two names of an abstract type, which only the function beside them turns back into names. The
    writes are apart because of the facts that [Open] learns. *)
Definition hidden_type :=
  TExistsType "T" (TExists (set * set) (fun i => fst i ⊥ snd i /\ fst i ∪ snd i ⊆ atom "a" ∪ atom "b") (fun i =>
    TTuple (TVar "T") (arrow (TVar "T") (TTuple (TNm (fst i)) (TNm (snd i))) (fun _ => empty)))).

Definition opening :=
  LET "hidden" := Return (Tuple (Tuple @@"a" @@"b") (Closure [] "x" (Return "x"))) IN
  Open "hidden" "hidden" (Open "hidden" "hidden" (Split "names" "reveal" "hidden" (
    LET "names" := Apply "reveal" "names" IN
    Split "m" "n" "names" (LET "first" := Ref "m" Unit IN LET "second" := Ref "n" Unit IN Return Unit)))).

Theorem existential_example :
  body_typed top [] opening TUnit (atom "a" ∪ atom "b") /\ trace code opening = (Done VUnit, [Atom "a"; Atom "b"]).
Proof.
  split; [|reflexivity]. apply let_exactly with (A := hidden_type) (written := empty).
  - eapply return_typed; [|side].
    apply rule_pack__type with (T := TTuple (TNm (atom "a")) (TNm (atom "b"))); [now intros a []|]. cbn.
    apply rule_pack with (i := (atom "a", atom "b")); [side|].
    apply rule_tuple; [side|]. apply rule_closure. intros. derive.
  - eapply rule_unpack__type; [side|]. intros T _. cbn.
    eapply rule_unpack; [side|]. intros [L R] [Apart Bound]. cbn in *. derive. first_by derive_call tt.
Qed.

Definition circling := Apply (Global "circular") (Number 0).

Theorem cycle_example : body_typed top [] circling TNat empty /\ trace code circling = (Cycle, []).
Proof. split; [derive_call tt | reflexivity]. Qed.
