import { type Deadline, watchDeadline } from '../support/deadline';
import { Queue } from '../support/queue';

/** Lets a limited number of tasks run at once, and the others in their turn. */
export class Gate {
  #room: number;
  readonly #waiting = new Queue<() => void>();

  constructor(limit: number) {
    this.#room = limit;
  }

  async run<T>(task: () => Promise<T>, deadline: Deadline): Promise<T> {
    if (this.#room > 0) this.#room--;
    else await this.#awaitTurn(deadline);
    try {
      return await task();
    } finally {
      this.#passTurn();
    }
  }

  #awaitTurn(deadline: Deadline): Promise<void> {
    return new Promise((resolve, reject) => {
      const stopWatching = watchDeadline(deadline, (error) => {
        this.#waiting.remove(place);
        stopWatching();
        reject(error);
      });
      const place = this.#waiting.push(() => {
        stopWatching();
        resolve();
      });
    });
  }

  #passTurn(): void {
    const take = this.#waiting.shift();
    if (take) take();
    else this.#room++;
  }
}
