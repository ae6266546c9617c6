{
  'includes': ['native/msvc.gypi', 'native/simulator/simulator.gypi', 'native/binary/binary.gypi'],
  'targets': [
    {
      'target_name': 'ndis_oid',
      'includes': ['native/addon.gypi'],
      'dependencies': ['simulator'],
    },
  ],
}
