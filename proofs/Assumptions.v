(** scripts/check-proofs requires each of these to print "Closed under the global context". *)

From Fungi Require Import Soundness Fuel Examples Clashes.

Print Assumptions soundness.
Print Assumptions whole_run_soundness.
Print Assumptions more_fuel_continues.

Print Assumptions examples_typed.
Print Assumptions map_example.
Print Assumptions star_example.
Print Assumptions lazy_example.
Print Assumptions query_example.
Print Assumptions existential_example.
Print Assumptions cycle_example.

Print Assumptions ScopeOfDefinition.unsound.
Print Assumptions AnyScope.unsound.
Print Assumptions MatchGivesEquality.unsound.
Print Assumptions ForeignWriter.WritesGlobal.unsound.
Print Assumptions ForeignWriter.MentionsHere.unsound.
Print Assumptions FactsLeaveLazy.unsound.
