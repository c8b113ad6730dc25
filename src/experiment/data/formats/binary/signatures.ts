export const NPY_SIGNATURE = "\x93NUMPY";
export const PNG_SIGNATURE = "\x89PNG\r\n\x1a\n";
