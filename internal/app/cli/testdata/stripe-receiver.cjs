// A receiver on Stripe's library, wired rightly at /raw and with the classic mistake at /parsed.
const express = require('express');
const { webhooks } = require('stripe');

const checking = (bodyOf) => (request, response) => {
  try {
    webhooks.constructEvent(bodyOf(request), request.headers['stripe-signature'], process.env.SIGNING_SECRET);
    response.json({ received: true });
  } catch (error) {
    response.status(400).send(`Webhook Error: ${error.message}`);
  }
};

const server = express()
  .post('/raw', express.raw({ type: 'application/json' }), checking((request) => request.body))
  .post('/parsed', express.json(), checking((request) => JSON.stringify(request.body)))
  .listen(0, '127.0.0.1', () => console.log(`http://127.0.0.1:${server.address().port}`));
