/** Where a value waits. */
export interface Place<T> {
  readonly value: T;
  previous: Place<T> | undefined;
  next: Place<T> | undefined;
}

/** First in, first out, and anyone may leave early. With an array, either would make a long queue quadratic. */
export class Queue<T> {
  #first: Place<T> | undefined;
  #last: Place<T> | undefined;

  get empty(): boolean {
    return this.#first === undefined;
  }

  push(value: T): Place<T> {
    return this.#link({ value, previous: this.#last, next: undefined });
  }

  /** Goes ahead of the first value that `isLater`. */
  insert(value: T, isLater: (other: T) => boolean): Place<T> {
    let next = this.#first;
    while (next && !isLater(next.value)) next = next.next;
    return this.#link({ value, previous: next ? next.previous : this.#last, next });
  }

  shift(): T | undefined {
    const place = this.#first;
    if (place) this.remove(place);
    return place?.value;
  }

  /** Does nothing if the value has left already. */
  remove(place: Place<T>): void {
    const { previous, next } = place;
    if (!previous && place !== this.#first) return;
    if (previous) previous.next = next;
    else this.#first = next;
    if (next) next.previous = previous;
    else this.#last = previous;
    place.previous = place.next = undefined;
  }

  #link(place: Place<T>): Place<T> {
    if (place.previous) place.previous.next = place;
    else this.#first = place;
    if (place.next) place.next.previous = place;
    else this.#last = place;
    return place;
  }
}
