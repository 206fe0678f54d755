/* A request that does not reach the server is sent again until it does, so nothing is left half done.
   That is safe: callbacks only read, and the server carries out a command once. */
(function () {
  "use strict";

  const FIRST_PAUSE = 200;
  const LONGEST_PAUSE = 2000;
  const NO_TOKEN = 401;
  const PROXY_ERRORS = [502, 503, 504];
  const REPEATABLE = /(_dash-update-component|commands)(\?|$)/;
  const fetchOnce = window.fetch;

  async function answerTo(request) {
    try {
      const response = await fetchOnce(...request);
      if (PROXY_ERRORS.includes(response.status)) return null;
      await response.clone().arrayBuffer(); // the connection may also break during the answer
      return response;
    } catch (error) {
      if (error.name === "AbortError") throw error;
      return null;
    }
  }

  window.fetch = async (...request) => {
    if (!REPEATABLE.test(String(request[0]))) return fetchOnce(...request);
    for (let pause = FIRST_PAUSE; ; pause = Math.min(2 * pause, LONGEST_PAUSE)) {
      const response = await answerTo(request);
      document.body.classList.toggle("offline", !response);
      if (response?.status === NO_TOKEN) {
        // The server then asks for the token. The document and its commands wait in this tab.
        window.location.reload();
        return new Promise(() => {});
      }
      if (response) return response;
      await new Promise((resume) => setTimeout(resume, pause));
    }
  };
})();
