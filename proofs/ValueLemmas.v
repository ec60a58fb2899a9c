(** Values keep their types under subtyping and as the heap grows. *)

From Fungi Require Export StoreTyping.

Lemma extends_refl h : extends h h.
Proof. now intros p node. Qed.

Lemma extends_trans h1 h2 h3 : extends h1 h2 -> extends h2 h3 -> extends h1 h3.
Proof. unfold extends. auto. Qed.

Lemma lookup_newest {K V} `{Key K} (k : K) (v : V) table : lookup k ((k, v) :: table) = Some v.
Proof. cbn. now destruct (equal k k). Qed.

Lemma extends_fresh h p node : lookup p h = None -> extends h ((p, node) :: h).
Proof. intros Fresh q old Found. cbn. destruct (equal q p); congruence. Qed.

Lemma subset_refl X : X ⊆ X.
Proof. now intros n. Qed.

Lemma indices_fit_refl Xs : indices_fit Xs Xs.
Proof. induction Xs as [|[]]; constructor; cbn; auto using subset_refl. Qed.

Lemma indices_fit_trans Xs Ys Zs : indices_fit Xs Ys -> indices_fit Ys Zs -> indices_fit Xs Zs.
Proof.
  intros First. revert Zs. induction First as [|i j Xs Ys Fits _ IH]; intros Zs Second;
    inversion Second as [|? k]; subst; constructor; [|now apply IH].
  destruct i, j, k; cbn in *; unfold subset in *; try contradiction; try congruence; auto.
Qed.

Lemma private_scope_typed i : scope_typed (private_scope i) (private_scope i).
Proof. split; [now intros m n [=] | reflexivity]. Qed.

Lemma narrower_scope_typed actual here F G :
  scope_typed actual here -> injective G -> (forall n, F n = G n) ->
  scope_typed (fun n => actual (F n)) (fun n => here (G n)).
Proof. intros [Injective Same] ? ?. split; [intros m n ?; auto | intros n; rewrite Same; congruence]. Qed.

Lemma prefix_injective m : injective (Bin m).
Proof. now intros a b [=]. Qed.

Lemma pointer_in_image actual here (X : set) n : scope_typed actual here -> X n -> image here X (actual n).
Proof. intros [_ Same] ?. exists n. auto. Qed.

Scheme value_typed_mutual := Minimality for value_typed Sort Prop
  with callable_mutual := Minimality for callable Sort Prop
  with env_typed_mutual := Minimality for env_typed Sort Prop.
Combined Scheme typed_mutual from value_typed_mutual, callable_mutual, env_typed_mutual.

Section Values.
  Context {decls : declarations} {code : program}.

  Lemma typed_extends h h' : extends h h' ->
    (forall v A, value_typed h v A -> value_typed h' v A) /\
    (forall f here A B W, callable h f here A B W -> callable h' f here A B W) /\
    (forall env G, env_typed h env G -> env_typed h' env G).
  Proof. intros Extends. apply typed_mutual; intros; econstructor; solve [eauto]. Qed.

  Lemma env_extends h h' env G : extends h h' -> env_typed h env G -> env_typed h' env G.
  Proof. intros Extends. apply (typed_extends _ _ Extends). Qed.

  (** What a type says of its values. Coq's [inversion] would need an axiom for the binders. *)
  Lemma canonical h v T : value_typed h v T ->
    match T with
    | TUnit => v = VUnit
    | TNat => exists n, v = VNat n
    | TBool => exists b, v = VBool b
    | TNm X => exists n, v = VName n /\ X n
    | TNmFn F => exists t, v = VNameFunction t /\ forall n, fill t n = F n
    | TTuple A B => exists l r, v = VTuple l r /\ value_typed h l A /\ value_typed h r B
    | TSum A B => exists w, v = VInl w /\ value_typed h w A \/ v = VInr w /\ value_typed h w B
    | TVec A => exists vs, v = VVector vs /\ forall w, In w vs -> value_typed h w A
    | TData d Xs Bs => exists tag w c i As,
        v = VData tag w /\ nth_error (constructors d) tag = Some c /\ requires c i /\
        value_typed h w (field c i As) /\ indices_fit (built c i) Xs /\ arguments_fit d As Bs
    | TRef P A => exists p w, v = VPointer p /\ P p /\ lookup p h = Some (CellNode w) /\ value_typed h w A
    | TThk P B W => exists p actual env body here G A V,
        v = VPointer p /\ P p /\ scope_typed actual here /\ env_typed h env G /\ body_typed here G body A V /\
        A <: B /\
        (lookup p h = Some (ThunkNode actual env body) /\ V ⊆ W \/ lookup p h = Some (LazyNode actual env body))
    | TFn _ P A B W => forall here i, injective here -> P here i -> callable h v here (A here i) (B here i) (W here i)
    | TExists _ P A => exists i, P i /\ value_typed h v (A i)
    | TForall _ P A => forall i, P i -> value_typed h v (A i)
    | TVar _ => False
    | TExistsType a A => exists T, closed T /\ value_typed h v (subst a T A)
    | TForallType a A => forall T, closed T -> value_typed h v (subst a T A)
    end.
  Proof. destruct 1; eauto 20. Qed.

  Lemma value_opened h A v : value_typed h v A -> exists B, opened A B /\ value_typed h v B.
  Proof.
    intros Typed. generalize Typed. induction Typed as [| | | | |l r A B Left IH1 Right IH2| | | | | | | |
      |v I P A i ? Inner IH| |v a A T ? Inner IH|]; intros Whole;
      try solve [eexists; split; [now apply opened_other | exact Whole]].
    - destruct (IH1 Left) as (A' & ? & ?), (IH2 Right) as (B' & ? & ?). eauto using opened_tuple, tuple_value.
    - destruct (IH Inner) as (B & ? & ?). eauto using opened_exists.
    - destruct (IH Inner) as (B & ? & ?). eauto using opened_exists_type.
  Qed.

  Lemma value_subtype h A B : A <: B -> forall v, value_typed h v A -> value_typed h v B.
  Proof.
    induction 1 as [| | | | | | |d Xs Ys As Bs| | |I P A1 B1 W1 J Q A2 B2 W2 Instance| | | | | |F J Q A B W _ IH| |];
      intros v Typed; eauto using exists_value, forall_value, exists_type_value, forall_type_value.
    - apply canonical in Typed as (n & -> & ?). constructor. auto.
    - apply canonical in Typed as (t & -> & ?). constructor. congruence.
    - apply canonical in Typed as (l & r & -> & ? & ?). constructor; auto.
    - apply canonical in Typed as (w & [[-> ?] | [-> ?]]); constructor; auto.
    - apply canonical in Typed as (vs & -> & ?). constructor. auto.
    - apply canonical in Typed as (tag & w & c & i & Cs & -> & ? & ? & ? & ? & [? ?]).
      eapply data_value; eauto using indices_fit_trans. split; eauto using sub_transitive.
    - apply canonical in Typed as (p & w & -> & ? & ? & ?). econstructor; eauto.
    - apply canonical in Typed as (p & actual & env & body & here & G & C & U & -> & ? & ? & ? & ? & ? & [[? ?] | ?]).
      + eapply thunk_value; eauto using sub_transitive. intros n ?. auto.
      + eapply lazy_value; eauto using sub_transitive.
    - apply canonical in Typed. constructor. intros here j ? ?. apply opened_callable. intros A ?.
      destruct (Instance here j A) as (i & ? & ? & ? & ?); eauto using wider_callable.
    - apply value_opened in Typed as (A' & ? & ?). eauto.
    - apply canonical in Typed. auto.
    - apply canonical in Typed. auto.
    - constructor. intros here j Injective Holds. apply opened_callable. intros A' Opened.
      exact (canonical _ _ _ (IH here j A' Injective Holds Opened v Typed) here tt Injective eq_refl).
  Qed.

  Lemma env_lookup h env G x : env_typed h env G ->
    match lookup x env, lookup x G with
    | Some v, Some A => value_typed h v A
    | None, None => True
    | _, _ => False
    end.
  Proof. induction 1 as [|y]; cbn; [trivial | now destruct (equal x y)]. Qed.

  Lemma env_only h env G xs : env_typed h env G -> env_typed h (only xs env) (only xs G).
  Proof.
    intros Typed. induction xs as [|x xs IH]; cbn; [constructor|].
    pose proof (env_lookup _ _ _ x Typed). destruct (lookup x env), (lookup x G); try easy. now constructor.
  Qed.

  (** The typing of the body that a call runs, for this very argument. *)
  Lemma callee h f here A B W : callable h f here A B W -> forall a, value_typed h a A ->
    exists A' B', value_typed h a A' /\ B' <: B /\
      match f with
      | VClosure env x body => exists G V, env_typed h env G /\ body_typed here ((x, A') :: G) body B' V /\ V ⊆ W
      | VGlobal g =>
          match item_named g with
          | Some (Function x body) => exists V, body_typed here [(x, A')] body B' V /\ V ⊆ W
          | Some (Query x body) => forall own, injective own -> exists V, body_typed own [(x, A')] body B' (image own V)
          | None => False
          end
      | _ => False
      end.
  Proof.
    induction 1 as [|? ? ? ? ? ? ? Item|? ? ? ? ? ? ? Item| |f here A B W A' B' W' _ IH]; intros a Typed.
    - exists A, B. eauto 8 using sub_reflexive, subset_refl.
    - exists A, B. rewrite Item. eauto 8 using sub_reflexive, subset_refl.
    - exists A, B. rewrite Item. eauto 8 using sub_reflexive.
    - apply value_opened in Typed as (A' & ? & ?). eauto.
    - destruct (IH a) as (A0 & B0 & ? & ? & Body); [eauto using value_subtype|].
      exists A0, B0. repeat split; eauto using sub_transitive. unfold subset in *.
      destruct f; trivial.
      + destruct (item_named f) as [[]|]; trivial. destruct Body as (V & ? & ?). eauto.
      + destruct Body as (G & V & ? & ? & ?). eauto 7.
  Qed.

  Context (Program : program_typed decls code).

  Lemma eval_typed h G v A : expr_typed G v A -> forall env, env_typed h env G -> value_typed h (eval env v) A.
  Proof.
    induction 1 as [|G x A Bound|G f A Signature| | | | | |G l r X Y _ Left _ Right| | | | | | | | |
      |G v I P A i _ IH|G v a A T _ IH|];
      intros env Env; cbn; try solve [econstructor; eauto; reflexivity].
    - eauto using value_subtype.
    - pose proof (env_lookup _ _ _ x Env) as Found. rewrite Bound in Found. now destruct (lookup x env).
    - destruct (proj2 Program _ _ Signature) as (item & Item & Typed). destruct Typed; constructor; intros here i ? ?.
      + eauto using function_callable.
      + eapply query_callable with (V := fun own => W own i); eauto.
    - destruct (canonical _ _ _ (Left _ Env)) as (m & -> & ?), (canonical _ _ _ (Right _ Env)) as (n & -> & ?).
      constructor. exists m, n. auto.
    - constructor. intros w (v & <- & ?)%in_map_iff. auto.
    - eapply data_value; eauto using indices_fit_refl. split; auto using sub_reflexive.
    - now apply (canonical _ _ _ (IH _ Env)).
    - now apply (canonical _ _ _ (IH _ Env)).
    - constructor. intros. eapply closure_callable; [apply env_only, Env | unfold body_typed; auto].
  Qed.

  Lemma data_field h v d Xs As : value_typed h v (TData d Xs As) ->
    exists tag w A, v = VData tag w /\ tag < length (constructors d) /\ field_typed d Xs As tag A /\ value_typed h w A.
  Proof.
    intros (tag & w & c & i & Bs & -> & Found & ? & ? & ? & ?)%canonical.
    exists tag, w, (field c i As). repeat split; auto.
    - apply nth_error_Some. congruence.
    - eapply value_subtype; [eapply (proj1 Program)|]; eauto using nth_error_In.
  Qed.

  Lemma operate_typed h op l r A B C : operator_typed op A B C -> value_typed h l A -> value_typed h r B ->
    operate op l r = Failed \/ exists v, operate op l r = Done v /\ value_typed h v C.
  Proof.
    destruct 1.
    1-3: intros (m & ->)%canonical (n & ->)%canonical; cbn; eauto using nat_value, bool_value.
    - cbn. eauto using bool_value.
    - intros (vs & -> & ?)%canonical (i & ->)%canonical. cbn.
      destruct (nth_error vs i) eqn:?; eauto 6 using nth_error_In.
    - intros (vs & -> & ?)%canonical ?. right. eexists. split; [reflexivity|].
      constructor. intros v [|[<-|[]]]%in_app_or; auto.
  Qed.
End Values.
