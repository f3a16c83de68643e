// Talks to the board.

const sleep = (ms) => new Promise((wake) => setTimeout(wake, ms));

class Refused extends Error {}

const link = {
  token: localStorage.getItem("sunward"),
  stamp: "0", // the board's, from its latest reply
  onShutOut() {},

  keep(token) {
    this.token = token;
    if (token) localStorage.setItem("sunward", token);
    else localStorage.removeItem("sunward");
  },

  async post(path, body, headers) {
    const limit = new AbortController(), timer = setTimeout(() => limit.abort(), 3000);
    try {
      const response = await fetch(path, { method: "POST", body, headers, signal: limit.signal });
      this.stamp = response.headers.get("Stamp");
      return { ...(await response.json()), code: response.status };
    } finally {
      clearTimeout(timer);
    }
  },

  /** A command's reply. Throws Refused if the board says no, and another error if it says nothing. */
  async ask(line, headers) {
    const { code, ok, ...reply } = await this.post("/command", line, { Authorization: "Bearer " + this.token, ...headers });
    if (code == 401) this.onShutOut();
    if (!ok) throw new Refused(reply.error);
    return reply;
  },

  /** For the commands that the board refuses while an axis moves. */
  async askAtRest(line) {
    for (let left = 400; ; left--) {
      try {
        return await this.ask(line);
      } catch (error) {
        if (!left || !error.message.startsWith("moving")) throw error;
      }
      await sleep(300);
    }
  },
};
