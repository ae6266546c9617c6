import { checkChoice, checkOptions } from '../support/validate';
import { SIM_LINK_STATES, SIM_PASSES, SIM_QUERIES, SIM_RSS_MOVES, SIM_RSS_UNSET, SIM_RSS_VIEW } from './wire';

/** An answer to each point that Microsoft's pages leave open about NDIS. */
export interface NdisReading {
  /**
   * Whose record a query of the RSS parameters reads: that of what this binding set, or of what anybody did.
   * `miniport` hands the query to an RSSv2 miniport, and is `adapter` for any other.
   */
  readonly rssQuery?: 'adapter' | 'binding' | 'miniport';
  /** The same, for the statistics request type. */
  readonly rssStatistics?: 'adapter' | 'binding' | 'miniport';
  /** Whether a protocol's synchronous moves show in that record. */
  readonly rssMoves?: 'recorded' | 'ignored';
  /** The answer while there is no record: success with no bytes, RSS off with no table, or `NOT_SUPPORTED`. */
  readonly rssUnset?: 'empty' | 'disabled' | 'unsupported';
  /** Which OIDs pass on the synchronous path. The others get `NOT_SUPPORTED`. */
  readonly synchronous?: 'any' | 'documented';
  /** The same for the direct path. `regular` hands the undocumented ones to the miniport's regular handler. */
  readonly direct?: 'any' | 'regular' | 'documented';
  /** Whether a link state indication that changes nothing is passed on. */
  readonly linkStates?: 'all' | 'changes';
  /**
   * `documented` answers every query that its page gives to NDIS. `miniport` answers only from the general attributes,
   * the link and the filters, so that a script can inject answers for counters and capabilities.
   */
  readonly queries?: 'documented' | 'miniport';
}

const POINTS: Record<keyof NdisReading, Readonly<Record<string, number>>> = {
  rssQuery: SIM_RSS_VIEW,
  rssStatistics: SIM_RSS_VIEW,
  rssMoves: SIM_RSS_MOVES,
  rssUnset: SIM_RSS_UNSET,
  synchronous: { any: SIM_PASSES.any, documented: SIM_PASSES.documented },
  direct: SIM_PASSES,
  linkStates: SIM_LINK_STATES,
  queries: SIM_QUERIES,
};
const NAMES = Object.keys(POINTS) as (keyof NdisReading)[];

/** The virtual adapter answers all that it can, as on the route that bypasses NDIS, so that scripts can play it. */
export const VIRTUAL_READING: Required<NdisReading> = {
  rssQuery: 'miniport',
  rssStatistics: 'miniport',
  rssMoves: 'recorded',
  rssUnset: 'empty',
  synchronous: 'any',
  direct: 'any',
  linkStates: 'all',
  queries: 'miniport',
};

/** For anybody else's driver: a query sees this binding and statistics the adapter, as with receive queues. */
export const FOREIGN_READING: Required<NdisReading> = {
  ...VIRTUAL_READING,
  rssQuery: 'binding',
  rssStatistics: 'adapter',
  linkStates: 'changes',
  queries: 'documented',
};

export function checkReading(reading: NdisReading = {}, defaults: Required<NdisReading>): Required<NdisReading> {
  checkOptions(reading, 'ndis', NAMES);
  const answers = NAMES.map((name) => {
    const { [name]: answer = defaults[name] } = reading;
    return [name, checkChoice(answer, `ndis.${name}`, Object.keys(POINTS[name]))];
  });
  return Object.fromEntries(answers) as Required<NdisReading>;
}

/** The simulator's NDIS finds its reading among the adapter's settings. */
export function readingSettings(reading: NdisReading): Record<string, number> {
  const given = NAMES.filter((name) => reading[name] !== undefined);
  return Object.fromEntries(
    given.map((name) => [`Ndis${name[0]!.toUpperCase()}${name.slice(1)}`, POINTS[name][reading[name]!]!]),
  );
}
