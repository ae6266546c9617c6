# Takes the place of the defaults that node-gyp gives every target.
{
  'variables': {'target_arch%': 'x64'},
  'target_defaults': {
    'type': 'loadable_module',
    'default_configuration': 'Release',
    'configurations': {'Release': {}},
    'defines': ['_WIN32_WINNT=0x0a00', 'BUILDING_NODE_EXTENSION'],
    'include_dirs': ['../../node_modules/node-api-headers/include'],
    'cflags': ['-O2', '-ffunction-sections', '-fdata-sections'],
    'cflags_cc': ['-std=gnu++17'],
  },
}
