/** The process that runs one instance of a driver, and what became of the driver there. */
import { loadBinding, type NativeDevice, type NativeHost } from '../ioctl/addon';
import { oidLabel } from '../oids/names';
import type { Message } from '../routes/transport';
import type { DriverStop } from '../simulator/stop';
import { type Finding, goneError, hasCode, LibraryError } from '../support/errors';
import { placeOf, readReports, type Report } from './reports';
import { HOST_REPORT_KIND as KIND } from './wire';

/** On a busy machine a driver can be kept from the processor for a while, so nothing shorter counts as a hang. */
export const SHORTEST_HANG_MS = 1000;
const MAX_KEPT = 256;
const UNSUPPORTED = 'Unsupported';

type Request = Pick<Message, 'type' | 'oid'>;

/** Once the script has been `told` why the driver stopped, the adapter is gone. */
type Standing = 'running' | 'stopped' | 'told';

export class Host {
  readonly #native: NativeHost;
  readonly #findings = new Map<string, Finding>();
  #printed: string[] = [];
  #stop: Omit<Report, 'kind' | 'status' | 'allocations'> | undefined;
  #initialization: Report | undefined;
  #killed = false;
  #told = false;

  constructor(
    /** The image's, fit to print. */
    readonly name: string,
    image: Buffer,
    readonly hangMs: number,
  ) {
    this.#native = loadBinding().startHost!(image, hangMs);
  }

  get pid(): number {
    return this.#native.pid;
  }

  get findings(): readonly Finding[] {
    this.#update();
    return [...this.#findings.values()];
  }

  get printed(): readonly string[] {
    this.#update();
    return [...this.#printed];
  }

  get initialization(): Report | undefined {
    this.#update();
    return this.#initialization;
  }

  get stop(): DriverStop | undefined {
    this.#update();
    return this.#stop && { rule: this.#stop.rule, detail: this.#stop.detail + placeOf(this.#stop, this.name) };
  }

  get standing(): Standing {
    if (this.#told) return 'told';
    return this.stop ? 'stopped' : 'running';
  }

  get ended(): boolean {
    return this.#killed || this.stop !== undefined;
  }

  open(name: string, machine: number): NativeDevice | number {
    return this.#native.open({ name, machine });
  }

  addFinding(rule: string, detail: string, place = ''): void {
    const key = `${rule} ${detail}`;
    if (this.#findings.size === MAX_KEPT || this.#findings.has(key)) return;
    this.#findings.set(key, Object.freeze({ rule, detail: detail + place }));
  }

  /** Waits for the driver to return from what it is doing. Taking longer than this is a hang. */
  settle(limitMs: number): void {
    this.#native.settle(limitMs);
  }

  kill(): void {
    this.#killed = true;
    this.#native.kill();
  }

  /** Stops a driver whose host has answered what the simulator never would. */
  distrust(detail: string): void {
    this.#update();
    this.#stop ??= { rule: 'BadReply', detail };
    this.kill();
  }

  /** Runs an action that does not wait for a promise, with its failure explained. */
  attempt<T>(action: () => T, requests?: readonly Request[]): T {
    const before = this.standing;
    try {
      return action();
    } catch (error) {
      throw this.explain(error, before, requests);
    }
  }

  /** What a call should throw in place of this error. `before` is how things stood when the call began. */
  explain(error: unknown, before: Standing, requests: readonly Request[] = []): unknown {
    // A request that the driver has pended may take as long as it likes. One that it has not returned from may not.
    if (hasCode(error, 'ERR_TIMEOUT')) this.settle(SHORTEST_HANG_MS);
    else if (!hasCode(error, 'ERR_SYSTEM')) return error;
    if (!this.ended) return error;
    const inFlight = before === 'running' && requests.length === 1 ? requests[0] : undefined;
    if (this.#stop && before !== 'told') return this.stopError(inFlight);
    return goneError(this.#stop ? `Its driver has stopped (${this.#stop.rule}).` : 'Its driver has been unloaded.');
  }

  /** `sent` is the request that was in flight, should the host not know one. */
  stopError(sent?: Request): LibraryError {
    this.#told = true;
    const { rule, detail, address, routine, request = sent } = this.#stop!;
    const oid = request && oidLabel(request.oid);
    const where = placeOf({ address, routine }, this.name) + (request ? ` during a ${request.type} of ${oid}` : '');
    const details = { rule, oid, address, findings: this.findings };
    return rule === UNSUPPORTED
      ? new LibraryError(
          'ERR_DRIVER_UNSUPPORTED',
          `${this.name} cannot be run: ${detail}${where && `. That was${where}`}.`,
          details,
        )
      : new LibraryError(
          'ERR_DRIVER_STOPPED',
          `The driver stopped${where || ` in ${this.name}`}: ${rule}: ${detail}.`,
          details,
        );
  }

  #update(): void {
    const bytes = this.#native.takeReports();
    if (!bytes) return;
    for (const report of readReports(bytes)) {
      if (report.kind === KIND.STOP) this.#stop ??= report;
      else if (report.kind === KIND.FINDING) this.addFinding(report.rule, report.detail, placeOf(report, this.name));
      else if (report.kind === KIND.PRINT) this.#printed.push(report.detail);
      else if (report.kind === KIND.INITIALIZED) this.#initialization ??= report;
    }
    this.#printed = this.#printed.slice(-MAX_KEPT);
  }
}
