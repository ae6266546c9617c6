# The addon again, with the test drivers in its simulator. scripts/build.js adds this to binding.gyp.
{
  'includes': ['drivers/drivers.gypi', 'imports/imports.gypi'],
  'targets': [
    {
      'target_name': 'ndis_oid_test',
      'includes': ['../native/addon.gypi'],
      'dependencies': ['test_simulator'],
    },
  ],
}
