// Lets the cab page be reloaded with no signal. The network always comes first; the page keeps the copies.

self.addEventListener("install", () => self.skipWaiting());
self.addEventListener("fetch", (event) => {
  const { request } = event;
  if (request.mode !== "navigate" && !/^\/(static|language)\//.test(new URL(request.url).pathname)) return;
  const copy = () => caches.match(request, { ignoreVary: true, ignoreSearch: true });
  event.respondWith(
    fetch(request).then(
      async (response) => (response.status >= 500 && (await copy())) || response,
      async () => (await copy()) ?? Response.error(),
    ),
  );
});
