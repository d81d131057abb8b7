// What ReportData.cs and RunData.cs write into a page. An outcome's times are in the file's unit; others are ticks.

interface ReportData {
  title: string;
  /** The length of a tick in the file's unit. */
  tick: number;
  jobs: number;
  batches: number | null;
  has_arrivals: boolean;
  tiers: { grade: number; machines: number }[];
  machines: { name: string; tier: number }[];
  selected: string;
  outcomes: Outcome[];
  views: View[];
  notes: string[];
}

interface Outcome {
  policy: string;
  makespan: number;
  lower_bound: number;
  ratio: number;
  worst_ratio: number;
  worst_batch: number;
  promised_ratio: number | null;
  cut_jobs: number;
  tiers: { grade: number; utilisation: number; jobs: number; mean_wait: number | null; p99_wait: number | null }[];
}

/** One batch of jobs, as columns, and a run of it for each outcome. */
interface View {
  batch: number;
  ids: string[];
  durations: number[];
  grades: (number | null)[];
  homes: number[];
  arrivals: number[];
  runs: Run[];
}

interface Run {
  makespan: number;
  lower_bound: number;
  promise: number | null;
  order: number[];
  machine: number[];
  idle: number[];
  cuts: Part[];
  curve: { jobs: number; ratio: number; promise: number | null }[];
}

/** A slice, told by the idle time before it on its machine. */
interface Part {
  job: number;
  machine: number;
  idle: number;
  length: number;
}
