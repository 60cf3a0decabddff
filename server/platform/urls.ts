/** Whether a host name or address, bracketed or not, can only mean this machine. */
export function isLoopback(host: string): boolean {
  return /^(?:localhost|127(?:\.\d{1,3}){3}|::1|\[::1\])$/i.test(host);
}

export function isLoopbackUrl(url: string): boolean {
  if (!URL.canParse(url)) return false;
  const { protocol, hostname } = new URL(url);
  return protocol === "http:" && isLoopback(hostname);
}

export function httpUrl(host: string, port: number): string {
  return `http://${host.includes(":") ? `[${host}]` : host}:${port}`;
}

/** For text that is shown or logged, and may hold an address such as `postgres://user:password@host`. */
export function hideUrlPasswords(text: string): string {
  return text.replace(/(:\/\/[^\s:/@]*):[^\s/]*@/g, "$1:[hidden]@");
}
