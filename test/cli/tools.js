'use strict';

/** Both rows' characters start like more bytes, and the length is odd. */
const HEX = '313220333420ff0080012800010000006162cd';

/** What each tool printed for those bytes, on Debian 12. */
const printed = {
  xxd: '00000000: 3132 2033 3420 ff00 8001 2800 0100 0000  12 34 ....(.....\n00000010: 6162 cd                                  ab.\n',
  'xxd -p': '313220333420ff0080012800010000006162cd\n',
  'xxd -i':
    'unsigned char s[] = {\n  0x31, 0x32, 0x20, 0x33, 0x34, 0x20, 0xff, 0x00, 0x80, 0x01, 0x28, 0x00,\n  0x01, 0x00, 0x00, 0x00, 0x61, 0x62, 0xcd\n};\nunsigned int s_len = 19;\n',
  'xxd -g1':
    '00000000: 31 32 20 33 34 20 ff 00 80 01 28 00 01 00 00 00  12 34 ....(.....\n00000010: 61 62 cd                                         ab.\n',
  'xxd -e':
    '00000000: 33203231 00ff2034 00280180 00000001  12 34 ....(.....\n00000010:   cd6261                             ab.\n',
  'xxd -u -g4':
    '00000000: 31322033 3420FF00 80012800 01000000  12 34 ....(.....\n00000010: 6162CD                               ab.\n',
  hexdump:
    '0000000 3231 3320 2034 00ff 0180 0028 0001 0000\n0000010 6261 00cd                              \n0000013\n',
  'hexdump -C':
    '00000000  31 32 20 33 34 20 ff 00  80 01 28 00 01 00 00 00  |12 34 ....(.....|\n00000010  61 62 cd                                          |ab.|\n00000013\n',
  'hexdump -x':
    '0000000    3231    3320    2034    00ff    0180    0028    0001    0000\n0000010    6261    00cd                                                \n0000013\n',
  od: '0000000 031061 031440 020064 000377 000600 000050 000001 000000\n0000020 061141 000315\n0000023\n',
  'od -x': '0000000 3231 3320 2034 00ff 0180 0028 0001 0000\n0000020 6261 00cd\n0000023\n',
  'od -Ax -tx1z':
    '000000 31 32 20 33 34 20 ff 00 80 01 28 00 01 00 00 00  >12 34 ....(.....<\n000010 61 62 cd                                         >ab.<\n000013\n',
  'od -An -tx1': ' 31 32 20 33 34 20 ff 00 80 01 28 00 01 00 00 00\n 61 62 cd\n',
  'od -An -tu1': '  49  50  32  51  52  32 255   0 128   1  40   0   1   0   0   0\n  97  98 205\n',
  'od -tx4': '0000000 33203231 00ff2034 00280180 00000001\n0000020 00cd6261\n0000023\n',
  'objdump -s -b binary':
    '\ns:     file format binary\n\nContents of section .data:\n 0000 31322033 3420ff00 80012800 01000000  12 34 ....(.....\n 0010 6162cd                               ab.             \n',
  'gdb x/xb':
    '0x4010 <b>:\t0x31\t0x32\t0x20\t0x33\t0x34\t0x20\t0xff\t0x00\n0x4018 <b+8>:\t0x80\t0x01\t0x28\t0x00\t0x01\t0x00\t0x00\t0x00\n0x4020 <b+16>:\t0x61\t0x62\t0xcd\n',
  'gdb p/x':
    '$1 = {0x31, 0x32, 0x20, 0x33, 0x34, 0x20, 0xff, 0x0, 0x80, 0x1, 0x28, 0x0, 0x1, 0x0, 0x0, 0x0, 0x61, 0x62, 0xcd}\n',
  "Python's bytes": "b'12 34 \\xff\\x00\\x80\\x01(\\x00\\x01\\x00\\x00\\x00ab\\xcd'\n",
  "Python's bytearray": "bytearray(b'12 34 \\xff\\x00\\x80\\x01(\\x00\\x01\\x00\\x00\\x00ab\\xcd')\n",
  "Python's list": '[49, 50, 32, 51, 52, 32, 255, 0, 128, 1, 40, 0, 1, 0, 0, 0, 97, 98, 205]\n',
  "Python's list of hex()":
    "['0x31', '0x32', '0x20', '0x33', '0x34', '0x20', '0xff', '0x0', '0x80', '0x1', '0x28', '0x0', '0x1', '0x0', '0x0', '0x0', '0x61', '0x62', '0xcd']\n",
  "Node's Buffer": '<Buffer 31 32 20 33 34 20 ff 00 80 01 28 00 01 00 00 00 61 62 cd>\n',
  "Node's Uint8Array":
    'Uint8Array(19) [\n  49,  50, 32, 51,  52, 32, 255,\n   0, 128,  1, 40,   0,  1,   0,\n   0,   0, 97, 98, 205\n]\n',
  "Node's ArrayBuffer":
    'ArrayBuffer {\n  [Uint8Contents]: <31 32 20 33 34 20 ff 00 80 01 28 00 01 00 00 00 61 62 cd>,\n  byteLength: 19\n}\n',
  "Node's JSON.stringify": '{"type":"Buffer","data":[49,50,32,51,52,32,255,0,128,1,40,0,1,0,0,0,97,98,205]}\n',
  'tcpdump -X':
    '00:00:00.000000 UNSUPPORTED\n\t0x0000:  3132 2033 3420 ff00 8001 2800 0100 0000  12.34.....(.....\n\t0x0010:  6162 cd                                  ab.\n',
  'tcpdump -x': '\t0x0000:  3132 2033 3420 ff00 8001 2800 0100 0000\n\t0x0010:  6162 cd\n',
  'tshark -x':
    '0000  31 32 20 33 34 20 ff 00 80 01 28 00 01 00 00 00   12 34 ....(.....\n0010  61 62 cd                                          ab.\n\n',
  "PowerShell 7's Format-Hex":
    '\n   Label: reply.bin\n\n          Offset Bytes                                           Ascii\n                 00 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 0F\n          ------ ----------------------------------------------- -----\n0000000000000000 31 32 20 33 34 20 FF 00 80 01 28 00 01 00 00 00 12 34 ÿ ��( � …\n0000000000000010 61 62 CD                                        abÍ\n\n\n',
  "PowerShell's array": '49\n50\n32\n51\n52\n32\n255\n0\n128\n1\n40\n0\n1\n0\n0\n0\n97\n98\n205\n',
  "PowerShell's array in a string": '49 50 32 51 52 32 255 0 128 1 40 0 1 0 0 0 97 98 205\n',
};

/** Written after each format, with the bytes that it holds. */
const written = {
  'bytes in brackets': ['[dc 05] [00 00]', 'dc050000'],
  'reg export': [
    'Windows Registry Editor Version 5.00\n\n[HKEY_CURRENT_USER\\T]\n"V"=hex:31,32,20,\\\n  34,20\n',
    '3132203420',
  ],
  'reg query': ['\nHKEY_CURRENT_USER\\T\n    V    REG_BINARY    3132CD\n', '3132cd'],
  'a DWORD of the registry': ['"MTU"=dword:000005dc', 'dc050000'],
  'offsets in decimal': ['0: 00 01 02 03 04 05 06 07 08 09\n10: 0a 0b\n12: 0c', '000102030405060708090a0b0c'],
  "Linux's log in the journal": [
    'Mar  3 10:11:12 box kernel: rndis_host 1-1:1.0 usb0: rx: 00000000: dc 05\nMar  3 10:11:12 box kernel: rndis_host 1-1:1.0 usb0: rx: 00000002: 00 00',
    'dc050000',
  ],
  "Linux's log without offsets": ['[   12.345678] rx: 41 05 00 00    A...\n[   12.345679] rx: 01 02', '410500000102'],
  'a time before the bytes': ['12:34:56 dc 05 00 00', 'dc050000'],
  'a time and a level': ['2024-03-03 12:34:56,789 [DEBUG] reply: dc 05 00 00', 'dc050000'],
  'a tag of digits': ['[12] dc 05', 'dc05'],
  'a label': ['MAC address: 02:00:5e:10:00:01', '02005e100001'],
  DebugView: [
    '00000012\t3.14159265\t0000  dc 05 00 00 00 00 00 00\n00000013\t3.14159300\t0008  01 02\n',
    'dc050000000000000102',
  ],
  'WinDbg dd': ['0: kd> dd @rcx L2\nffffd001`23456780  00280180 00000001', '8001280001000000'],
  'WinDbg dd in 32 bits': ['0012ff00  00280180 00000001', '8001280001000000'],
  'WinDbg dw': ['ffffd001`23456780  0180 0028', '80012800'],
  'WinDbg dq': ['ffffd001`23456780  00000001`00280180', '8001280001000000'],
  'WinDbg dc': ['ffffd001`23456780  34333231 00000001                    1234....', '3132333401000000'],
  'gdb x/xw': ['0x4010 <b>:\t0x33203231\t0x00ff2034', '313220333420ff00'],
  "gdb's repeats": ['$2 = {0x1, 0x0 <repeats 3 times>}', '01000000'],
  lldb: ['0x100008000: 31 32 00 00                                      12..', '31320000'],
  "Visual Studio's memory window": ['0x000000D3A1CFF7A0  80 01 28 00  €.(.', '80012800'],
  "Wireshark's window": ['0000   31 32 33 34 35 36 37 38  39 30 00   12345678 90.', '3132333435363738393000'],
  "Wireshark's escaped string": ['"\\x80\\x01" \\\n"\\x28\\x00"', '80012800'],
  "Python's bytes in a log": ["DEBUG:root:got b'@B\\x0f\\x00'", '40420f00'],
  "Java's signed bytes": ['[-36, 5, 0, 0]', 'dc050000'],
  "Go's slice": ['[220 5 0 0]', 'dc050000'],
  'C#': ['var reply = new byte[] { 0xDC, 0x05, 0, 0 };', 'dc050000'],
  'a fenced block': ['```text\ndc 05 00 00\n```', 'dc050000'],
};

/** Run where they are installed. */
const commands = ['xxd', 'xxd -a', 'xxd -g1', 'xxd -i', 'hexdump -v', 'hexdump -C', 'od', 'od -Ax -tx1z'].map((line) =>
  line.split(' '),
);

module.exports = { HEX, commands, printed, written };
