/** The figures of native/simulator/machine_wire.h, in the manner of ../ioctl/wire.ts. */

export const SIM_MACHINE_DEVICE = 'NdisOidSim';
export const SIM_VIRTUAL_DRIVER = 'ndisoidmp';

export const IOCTL_SIM = { ADD_ADAPTER: 0x12e400, COMMAND: 0x12e404, REPORT: 0x12e420 } as const;
export const SIM_MAX = { GROUPS: 64, GROUP_SIZE: 64, QUEUES: 128, ADAPTERS: 255 } as const;

export const SIM_STATE = { running: 0, paused: 1, asleep: 2, removed: 3, halted: 4, off: 5 } as const;

export const SIM_COMMANDS = {
  STATE: 0,
  PAUSE: 1,
  RESTART: 2,
  RESET: 3,
  SLEEP: 4,
  WAKE: 5,
  UNBIND: 6,
  REBIND: 7,
  SURPRISE_REMOVE: 8,
  HALT: 9,
  SHUTDOWN: 12,
} as const;

export const SIM_MAX_REGISTRY = 0x100000;
export const SIM_ROOT = { driver: 0, service: 1, device: 2, machine: 3 } as const;
export const SIM_REGISTRY_VALUE = { size: 20, Root: 0, Type: 4, KeyLength: 8, NameLength: 12, DataLength: 16 } as const;

export const SIM_ADD_ADAPTER = {
  size: 1148,
  Driver: 0,
  Guid: 32,
  GroupCount: 48,
  GroupSizes: 56,
  RegistryLength: 1144,
} as const;

export const SIM_ADAPTER_ADDED = { size: 24, Adapter: 0, Guid: 8 } as const;
export const SIM_COMMAND = { size: 12, Adapter: 0, Command: 4, Argument: 8 } as const;
export const SIM_COMMAND_RESULT = { size: 12, State: 0, Result: 8 } as const;

export const SIM_RSS_VIEW = { miniport: 0, adapter: 1, binding: 2 } as const;
export const SIM_RSS_MOVES = { recorded: 0, ignored: 1 } as const;
export const SIM_RSS_UNSET = { empty: 0, disabled: 1, unsupported: 2 } as const;
export const SIM_PASSES = { any: 0, documented: 1, regular: 2 } as const;
export const SIM_QUERIES = { miniport: 0, documented: 1 } as const;
export const SIM_LINK_STATES = { all: 0, changes: 1 } as const;

export const SIM_REPORT = { size: 256, NdisAnswers: 0, Rule: 4, Detail: 36 } as const;
