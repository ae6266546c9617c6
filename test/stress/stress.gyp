# The stress programs, which scripts/stress builds with each sanitizer. Each brings the simulator's host with it.
{
  'includes': ['../../native/simulator/simulator.gypi', '../drivers/drivers.gypi'],
  'targets': [
    {
      'target_name': 'threads',
      'includes': ['../../native/simulator/kit.gypi'],
      'sources': ['../../native/simulator/host/posix.c'],
      'dependencies': ['test_simulator'],
    },
    {
      'target_name': 'support',
      'includes': ['../../native/simulator/kit.gypi'],
      'sources': ['support/calls.c', 'support/check.c', 'support/machine.c', 'support/requests.c'],
      'dependencies': ['test_simulator'],
    },
    {
      'target_name': 'world',
      'includes': ['../../native/simulator/kit.gypi'],
      'sources': ['support/fibers.c', 'support/large_blocks.c', 'support/world.c'],
      'dependencies': ['support'],
    },
    {
      'target_name': 'cases',
      'includes': ['../../native/simulator/kit.gypi'],
      'include_dirs': ['../../driver/miniport'],
      'sources': ['cases/findings.c', 'cases/limits.c', 'cases/main.c', 'cases/play.c', 'cases/refusals.c'],
      'dependencies': ['world'],
    },
    {
      'target_name': 'faults',
      'includes': ['../../native/simulator/kit.gypi'],
      'sources': ['faults.c'],
      'dependencies': ['world'],
    },
    {
      'target_name': 'races',
      'includes': ['../../native/simulator/kit.gypi'],
      'sources': ['races.c'],
      'dependencies': ['world'],
    },
    {
      'target_name': 'spin',
      'includes': ['../../native/simulator/kit.gypi'],
      'include_dirs': ['../../driver/miniport'],
      'sources': ['spin/main.c', 'spin/probes.c', 'spin/senders.c'],
      'dependencies': ['support', 'threads'],
    },
    {
      'target_name': 'fuzzing',
      'includes': ['../../native/simulator/kit.gypi'],
      'sources': ['fuzz/bytes.c'],
      'dependencies': ['world'],
    },
    {
      'target_name': 'scripts',
      'includes': ['../../native/simulator/kit.gypi'],
      'include_dirs': ['../../driver/miniport'],
      'sources': ['fuzz/script.c', 'fuzz/script_seeds.c'],
      'dependencies': ['fuzzing'],
    },
    {
      'target_name': 'fuzz-miniport',
      'includes': ['../../native/simulator/kit.gypi'],
      'sources': ['fuzz/miniport.c'],
      'dependencies': ['scripts'],
    },
    {
      'target_name': 'fuzz-protocol',
      'includes': ['../../native/simulator/kit.gypi'],
      'sources': ['fuzz/protocol.c'],
      'dependencies': ['scripts'],
    },
    {
      'target_name': 'fuzz-rss-memory',
      'includes': ['../../native/simulator/kit.gypi'],
      'sources': ['fuzz/rss_memory.c'],
      'dependencies': ['fuzzing'],
    },
    {
      'target_name': 'fuzz-rss',
      'includes': ['../../native/simulator/kit.gypi'],
      'include_dirs': ['../../driver/miniport'],
      'sources': ['fuzz/rss.c'],
      'dependencies': ['fuzzing'],
    },
  ],
}
