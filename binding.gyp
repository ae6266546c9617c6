{
  'includes': ['native/msvc.gypi', 'native/simulator/simulator.gypi'],
  'targets': [
    {
      'target_name': 'ndis_oid',
      'includes': ['native/addon.gypi'],
      'dependencies': ['simulator'],
    },
  ],
}
