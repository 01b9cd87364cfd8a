"""`manifest.json`: everything that a folder's runs have in common."""

from dataclasses import dataclass, field

from bench.harness.store.finding import Finding

ENUMERATION, EXACT_REFERENCE, CERTIFICATE = "enumeration", "exact reference", "certificate"
"""The sources of an optimum that bench proves itself."""

FORMAT = 1
MIXED_FORMAT = 2
"""That of a folder with `other_settings`. A release that would overlook them refuses it."""


@dataclass(frozen=True)
class Machine:
    cpu: str
    cores: int
    memory_gb: int
    system: str


@dataclass(frozen=True)
class Limits:
    """`jobs` is how many runs went on at once, each on a core of its own.

    With a Slurm `partition`, the cluster decided that.
    """

    time_s: float
    memory_bytes: int | None = None
    jobs: int = 1
    partition: str = ""


@dataclass(frozen=True)
class Setting:
    """The machine and the limits of a run. Times of different settings are not comparable."""

    machine: Machine
    limits: Limits


@dataclass(frozen=True)
class SolverEntry:
    """`build` is a digest of the program and its options. `missing` says how to get the solver.

    Solvers with the same `search` share their search code, so they are one witness.
    """

    version: str = ""
    backend: str = ""
    image_digest: str = ""
    build: str = ""
    missing: str = ""
    search: str = ""


@dataclass(frozen=True)
class Incumbent:
    """A solution that came with an instance, as the check found it. `digest` is of its values."""

    digest: str
    finding: Finding
    reason: str
    cost: float | None = None
    error: float = 0.0


@dataclass(frozen=True)
class Proof:
    """The attempt to prove a general program's optimum within `time_limit`.

    `obstacle` says why it fell short, if it did. `objective` and `bound` are what the checked
    certificate proves, and `size` is its size in bytes.
    """

    time_limit: float
    obstacle: str
    objective: float | None = None
    bound: float | None = None
    steps: int = 0
    size: int = 0
    prove_s: float = 0.0
    check_s: float = 0.0


@dataclass(frozen=True)
class InstanceEntry:
    """`optimum` is known from `optimum_source`; with a source, None means infeasible.

    `seed` is set for instances from the paper's generator, and `m` and `n` for every MMCLBP.
    `side` is set where the generator's square is not the paper's.
    `strict_optimum` is set where the optimum is higher without the MMCLBP's tolerance.
    `least_cost` is the size of the leader's smallest objective coefficient that is not zero.
    `no_reference` says why the exact reference gave no optimum, once it has been tried.
    `reading` is the version of the readers that made the program from its files. Where today's
    make another program of them, `misread` says how, and the runs are about that other program.
    `properties` are those that `bench info` shows. `proof` is set once `--certify` has been tried.
    """

    digest: str
    m: int | None = None
    n: int | None = None
    seed: int | None = None
    budget: float | None = None
    beta: float | None = None
    d0: float | None = None
    target: float | None = None
    maximize: bool = False
    optimum: float | None = None
    optimum_source: str = ""
    optimum_error: float = 0.0
    strict_optimum: float | None = None
    least_cost: float | None = None
    incumbent: Incumbent | None = None
    side: float | None = None
    no_reference: str = ""
    reading: int = 1
    misread: str = ""
    properties: dict[str, bool | int | str] = field(default_factory=dict)
    proof: Proof | None = None

    @property
    def program(self) -> tuple[str, int | None]:
        """What two entries share if their runs are about one program."""
        return self.digest, self.reading if self.misread else None


def is_proven_here(entry: InstanceEntry) -> bool:
    return entry.optimum_source in (ENUMERATION, EXACT_REFERENCE, CERTIFICATE)


@dataclass(frozen=True)
class Manifest:
    """Solvers and instances stand in the order in which tables show them.

    Only a merged folder has `other_settings`, each under the letter in its runs' `setting`.
    """

    title: str
    bench_version: str
    machine: Machine
    limits: Limits
    baseline: str
    solvers: dict[str, SolverEntry] = field(default_factory=dict)
    instances: dict[str, InstanceEntry] = field(default_factory=dict)
    format: int = FORMAT
    other_settings: dict[str, Setting] = field(default_factory=dict)

    @property
    def settings(self) -> dict[str, Setting]:
        return {"": Setting(self.machine, self.limits), **self.other_settings}
