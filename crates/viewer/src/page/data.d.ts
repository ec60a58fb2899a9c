// The JSON that this crate writes into a page.

/** A position in `texts`. */
type TextId = number;
/** A file, and a start and end in its text. */
type Place = [number, number, number];
type Label = { place: Place; text: string };

interface CheckData {
    verdict: "verified" | "undecided" | "rejected";
    summary: string;
    files: SourceFile[];
    problems: Problem[];
    nodes: Step[];
    /** Linked lists: the link before, and an entry. */
    contexts: [number | null, "variable" | "index" | "fact", TextId][];
    rules: Record<string, string>;
    obligations: Obligation[];
    texts: string[];
}

interface SourceFile {
    name: string;
    text: string;
    tokens: [number, number, string][];
}

interface Problem {
    code: string;
    isWarning: boolean;
    message: string;
    labels: Label[];
    help: string | null;
    obligation: number | null;
    witness: string | null;
}

interface Step {
    rule: string;
    form: "term" | "index" | "side";
    place: Place;
    parent: number | null;
    judgement: TextId | null;
    variables: number | null;
    facts: number | null;
    scope: TextId | null;
    arguments?: TextId[];
    accesses?: ["reads" | "writes", TextId][];
    inferred?: TextId;
}

interface Obligation {
    item: TextId;
    node: number;
    place: Place;
    code: string;
    outcome: "proved" | "refuted" | "undecided";
    whyUndecided: string | null;
    reason: TextId;
    related: Label[];
    stated: Sequent;
    normal: Sequent | null;
    rewriting: TextId[];
    method: TextId;
    queries: [string, TextId[]][];
    counterexample: Counterexample | null;
}

type Sequent = { hypotheses: TextId[]; goal: TextId };
type Counterexample = { name: NameTree | null; sides: NameRow[]; bindings: NameRow[] };
type NameRow = { label: string; names: NameTree[]; text: string | null };
type NameTree = { text: string; halves: NameTree[] };

/** What the parts of the `check` page can ask it to show. */
interface Navigation {
    step(id: number): void;
    obligation(id: number): void;
    places(main: Place, related?: Place[]): void;
}

interface RunData {
    file: string;
    failure: string | null;
    demands: number;
    steps: Demand[];
    sites: [string, string][];
    texts: string[];
}

interface Demand {
    number: number;
    root: string;
    thunk: string | null;
    function: string;
    succeeded: boolean;
    thunksRun: number;
    thunksReused: number;
    cellsChanged: number;
    rootNode: number | null;
    nodes: GraphNode[];
    touched: number[];
    leftOut: number;
}

interface GraphNode {
    id: number;
    name: TextId;
    kind: "cell" | "thunk";
    input: boolean;
    value: TextId | null;
    site: number | null;
    accesses: ["reads" | "writes" | "forces", number][];
}

type Status = "edited" | "input" | "new" | "re-run" | "changed" | "reused" | "unchanged" | "unforced";
