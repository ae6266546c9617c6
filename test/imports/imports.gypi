# A program that calls the imports as a foreign driver would. Its sources are named from the package's root.
{
  'conditions': [
    ['OS=="linux" and target_arch=="x64"', {
      'targets': [
        {
          'target_name': 'import_cases',
          'type': 'executable',
          'includes': ['../../native/simulator/kit.gypi'],
          'sources': ['<!@(ls test/imports/*.c native/simulator/library/*.c)'],
          'dependencies': ['simulator'],
          'cflags': ['-O0', '-fno-lto'],
        },
      ],
    }],
  ],
}
