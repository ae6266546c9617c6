export type CertificateStore = 'Root' | 'TrustedPublisher';

/** Windows has made the change, but it takes effect only after a restart. */
type NeedsReboot = boolean;

export interface CatalogMember {
  readonly tag: string;
  readonly hash: Buffer;
  readonly isImage: boolean;
  readonly attributes: Record<string, string>;
}

/** What native/setup wraps. Removing what is not there, or starting what runs, succeeds. */
export interface NativeSetup {
  isElevated(): boolean;
  /** The hardware's IMAGE_FILE_MACHINE number, whatever is being emulated. */
  nativeMachine(): number;
  /** The CODEINTEGRITY_OPTION flags of the running kernel. */
  codeIntegrityOptions(): number;
  /** The GUID, in braces, of the boot entry that started this system. */
  bootEntry(): string;
  /** A short value under HKEY_LOCAL_MACHINE. */
  readRegistry(key: string, value: string): Buffer | undefined;
  /** Windows' own words for an error, in the user's language. */
  errorText(code: number): string | undefined;

  /** Makes a private key of this name, and returns its self-signed certificate in DER. Times are as in `Date`. */
  createCertificate(key: string, subject: string, notBefore: number, notAfter: number): Buffer;
  destroyKey(key: string): void;
  findCertificates(store: CertificateStore, partOfSubject: string): Buffer[];
  addCertificate(store: CertificateStore, certificate: Buffer): void;
  removeCertificate(store: CertificateStore, certificate: Buffer): void;

  /** The hash by which a catalog knows a file. Signing an image does not change it. */
  hashFile(path: string): Buffer;
  createCatalog(path: string, attributes: Record<string, string>, members: CatalogMember[]): void;
  signFile(path: string, certificate: Buffer, key: string): void;
  /** Zero if the file's signature is whole and leads to a trusted root, else why not. */
  trustStatus(path: string): number;

  /** Copies a package into the driver store, and returns the path of its oemN.inf. */
  stagePackage(inf: string): string;
  unstagePackage(oemName: string): void;
  /** The path of the package's INF in the driver store. */
  locatePackage(oemName: string): string | undefined;

  /** A device that works has problem 0; the others are Device Manager's codes. */
  findDevices(hardwareId: string): { problem: number }[];
  createDevice(hardwareId: string): void;
  updateDevices(hardwareId: string, inf: string): NeedsReboot;
  removeDevices(hardwareId: string): NeedsReboot;

  hasProtocol(componentId: string): boolean;
  addProtocol(componentId: string): NeedsReboot;
  removeProtocol(componentId: string): NeedsReboot;

  /** A `ServiceState`, or nothing if there is no such service. */
  serviceState(name: string): number | undefined;
  startService(name: string): void;
  /** Only asks. */
  stopService(name: string): void;
  deleteService(name: string): void;
}

/** A registry value: its REG_ type and its bytes. */
export interface RawValue {
  readonly type: number;
  readonly data: Buffer;
}

export interface NativeAdapterKey {
  /** Empty if the device has none. */
  readonly hardwareId: string;
  /** Those of up to 8 KB in the driver key itself, whose `key` is empty, and under its `Ndi\Params`. */
  readonly values: readonly (RawValue & { readonly key: string; readonly name: string })[];
}

export interface DeviceState {
  readonly needsReboot: NeedsReboot;
  /** Device Manager's code, or 0. */
  readonly problem: number;
}

/** An adapter is named by its interface GUID, in braces. */
export interface NativeProperties {
  /** Nothing if no device has this GUID. */
  readAdapterKey(guid: string): NativeAdapterKey | undefined;
  /** Without a value, deletes it. False if no device has this GUID. */
  writeAdapterValue(guid: string, name: string, value: RawValue | undefined): boolean;
  restartAdapter(guid: string): DeviceState;
}
