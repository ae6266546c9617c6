# The simulator with the test drivers beside the real ones.
{
  'targets': [
    {
      'target_name': 'foreign_card',
      'type': 'static_library',
      'includes': ['../../native/simulator/kit.gypi'],
      'include_dirs': ['../../driver/miniport'],
      'sources': ['../../native/simulator/cards/basics.c', 'foreign/answers.c', 'foreign/driver.c', 'foreign/requests.c'],
    },
    {
      'target_name': 'test_simulator',
      'type': 'static_library',
      'includes': ['../../native/simulator/kit.gypi'],
      'sources': ['catalog.c', 'equipped.c'],
      'dependencies': ['foreign_card', 'simulator_io', 'simulated_miniport', 'simulated_protocol', 'simulator_kernel'],
      'direct_dependent_settings': {'include_dirs': ['../../native/simulator', '../../driver/include']},
    },
    {
      'target_name': 'simulator_shell',
      'type': 'executable',
      'includes': ['../../native/simulator/kit.gypi'],
      'sources': ['shell.c'],
      'dependencies': ['test_simulator'],
    },
    {
      'target_name': 'wrong_drivers_shell',
      'type': 'executable',
      'includes': ['../../native/simulator/kit.gypi'],
      'sources': [
        'shell.c',
        'wrong/catalog.c',
        'wrong/device.c',
        'wrong/flood.c',
        'wrong/kernel.c',
        'wrong/miniport.c',
        'wrong/protocol.c',
      ],
      'dependencies': ['simulator_io', 'simulated_miniport', 'simulator_kernel'],
    },
  ],
}
