// Orders RSSv2 moves. A move must be sent from the CPU that its slot points to, a request succeeds or fails as one,
// and after each request the slots may point to no more CPUs than there are queues. CPUs are any distinct numbers here.

/** The most moves in a request that every RSSv2 adapter has to take. */
export const MAX_MOVES_IN_A_REQUEST = 128;

export interface Hop {
  slot: number;
  to: number;
}

/** One request, to be sent from the CPU `from`. */
export interface Step {
  from: number;
  hops: Hop[];
}

/** How many slots point to each CPU. One that is not in use is absent. */
type Load = Map<number, number>;

function add(load: Load, cpu: number, slots: number): void {
  const total = (load.get(cpu) ?? 0) + slots;
  if (total > 0) load.set(cpu, total);
  else load.delete(cpu);
}

/** Tables have few different CPUs, which are found faster in a list than in a map. */
function countCpus(length: number, cpuAt: (index: number) => number): Load {
  const cpus: number[] = [];
  const counts: number[] = [];
  for (let index = 0; index < length; index++) {
    const cpu = cpuAt(index);
    let at = 0;
    while (at < cpus.length && cpus[at] !== cpu) at++;
    if (at < cpus.length) counts[at]!++;
    else counts[cpus.push(cpu) - 1] = 1;
  }
  const load: Load = new Map();
  cpus.forEach((cpu, at) => load.set(cpu, counts[at]!));
  return load;
}

function apply(load: Load, { from, hops }: Step): Load {
  add(load, from, -hops.length);
  countCpus(hops.length, (index) => hops[index]!.to).forEach((slots, cpu) => add(load, cpu, slots));
  return load;
}

/**
 * Cuts a step that is too long into requests. The source keeps its queue until the last of them, so the earlier ones
 * take the hops that need no further queue. With a single queue no cut is legal, and the step stays whole.
 */
function split({ from, hops }: Step, load: Load, limit: number): Step[] {
  const excess = hops.length - MAX_MOVES_IN_A_REQUEST;
  if (excess <= 0) return [{ from, hops }];
  const sorted = hops.toSorted((a, b) => Number(load.has(b.to)) - Number(load.has(a.to)) || a.to - b.to);
  const early = { from, hops: sorted.slice(0, excess) };
  if (apply(new Map(load), early).size > limit) return [{ from, hops }];
  return [...split(early, load, Infinity), { from, hops: sorted.slice(excess) }];
}

function bySource(current: readonly number[], wanted: readonly Hop[]): Step[] {
  const steps: Step[] = [];
  for (const hop of wanted) {
    const from = current[hop.slot]!;
    let at = 0;
    while (at < steps.length && steps[at]!.from !== from) at++;
    if (at < steps.length) steps[at]!.hops.push(hop);
    else steps.push({ from, hops: [hop] });
  }
  return steps;
}

/**
 * The requests that carry out `wanted` on `current`, with one run of requests for each source CPU.
 *
 * The CPUs that end up unused go first, as each frees a queue. A slot whose target cannot have a queue yet waits on the
 * last of those CPUs, and travels on with that one's own request, after which only the final CPUs are in use.
 * So every end state within the limit can be reached, and no slot moves more than twice.
 */
export function planMoves(current: readonly number[], wanted: readonly Hop[], queues: number): Step[] {
  const load = countCpus(current.length, (slot) => current[slot]!);
  const sources = bySource(current, wanted);
  const final = sources.reduce(apply, new Map(load));
  // An adapter that is already over the limit evidently counts differently, and has the last word.
  const limit = Math.max(queues, load.size);
  if (final.size > limit) {
    throw new RangeError(
      `the table and the default processor would use ${final.size} processors, but the adapter's limit of queues ` +
        `is ${queues}; use fewer processors, or configure more queues. Nothing was changed.`,
    );
  }
  if (sources.length === 1) return split(sources[0]!, load, limit);

  sources.sort((a, b) => Number(final.has(a.from)) - Number(final.has(b.from)) || a.from - b.from);
  const refuge = sources.findLast(({ from }) => !final.has(from));
  const steps: Step[] = [];
  for (const { from, hops: pending } of sources) {
    const used = [...load.keys()].filter((cpu) => cpu !== from || final.has(from));
    const hops = pending.map((hop) => {
      if (used.includes(hop.to)) return hop;
      if (used.length < limit) {
        used.push(hop.to);
        return hop;
      }
      refuge!.hops.push(hop);
      return { slot: hop.slot, to: refuge!.from };
    });
    steps.push(...split({ from, hops }, load, limit));
    apply(load, { from, hops });
  }
  return steps;
}
