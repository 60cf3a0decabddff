/** For text that is shown or logged, and may hold an address such as `postgres://user:password@host`. */
export function hideUrlPasswords(text: string): string {
  return text.replace(/(:\/\/[^\s:/@]*):[^\s/]*@/g, "$1:[hidden]@");
}
