import { checkBoolean, checkChoice, checkInteger } from '../support/validate';
import type { Hardware } from './machine';
import { SIM_MAX } from './wire';

export const CARDS = ['rssv1', 'rssv2'] as const;

export type Card = (typeof CARDS)[number];

export interface CardOptions {
  /** A stand-in for somebody else's hardware, in place of the virtual adapter. */
  readonly card?: Card;
  /** The card's receive queues. The default is 8. */
  readonly queues?: number;
  /** Whether a stand-in for TCP/IP is bound to the card, and has turned RSS on. The default is true. */
  readonly stack?: boolean;
}

// Directed, multicast and broadcast frames, and the all-hosts group.
const STACK_SETTINGS = { StackRss: 1, StackPacketFilter: 0x0b, StackMulticast: 1 };

/** Nothing for the virtual adapter. */
export function cardHardware(options: CardOptions): Pick<Hardware, 'driver' | 'settings' | 'stack'> | undefined {
  const { card, queues, stack } = options;
  if (card === undefined) {
    if (queues === undefined && stack === undefined) return undefined;
    throw new TypeError(`${queues === undefined ? 'stack' : 'queues'} is an option of a stand-in card: give card too`);
  }
  return {
    driver: checkChoice(card, 'card', CARDS),
    settings: { '*NumRssQueues': queues === undefined ? 8 : checkInteger(queues, 'queues', 1, SIM_MAX.QUEUES) },
    stack: stack === undefined || checkBoolean(stack, 'stack'),
  };
}

export const stackSettings = (stack = false): Record<string, number> => (stack ? STACK_SETTINGS : {});
