// The first bytes of each binary format, one byte to a character.
export const NPY_SIGNATURE = "\x93NUMPY";
export const ZIP_SIGNATURE = "PK\x03\x04";
export const PNG_SIGNATURE = "\x89PNG\r\n\x1a\n";
export const JPEG_SIGNATURE = "\xff\xd8\xff";
export const EXR_SIGNATURE = "v/1\x01";
