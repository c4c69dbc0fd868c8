// Requests to the server that the page came from.

// request gives the JSON of an answer, or throws its text. With a body it is a POST.
export async function request(path, signal, body) {
  const response = await fetch(`api/${path}`, {signal, body, method: body === undefined ? 'GET' : 'POST'})
    .catch(() => { throw new Error('imsloop does not answer. Is it still running?'); });
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}
