import { Gate } from '../calls/gate';
import type { Deadline } from '../support/deadline';

const gates = new Map<string | object, { gate: Gate; calls: number }>();

/** Runs the calls for one key in turn. A plan holds only for the state that it was made for. */
export async function inTurn<T>(key: string | object, deadline: Deadline, call: () => Promise<T>): Promise<T> {
  let turns = gates.get(key);
  if (!turns) gates.set(key, (turns = { gate: new Gate(1), calls: 0 }));
  turns.calls++;
  try {
    return await turns.gate.run(call, deadline);
  } finally {
    if (--turns.calls === 0) gates.delete(key);
  }
}
