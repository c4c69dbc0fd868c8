title: Initial registration
group: registration
source: TS 34.229-1 8.1
# The clause is to be run once for each value of ss.integrity. Of its thirteen purposes these are the ones that
# show in SIP, under their own numbers. The choice of algorithm (TP5) shows only with --esp, in the ICV.
basis: {steps: read, contents: derived}
variations:
  HMAC-MD5-96 preferred: {ss: {integrity: hmac-md5-96}}
purposes:
  TP1: The UE uses the identities and the home domain of its USIM.
  TP2: The first REGISTER is right.
  TP3: The UE answers the challenge with AKAv1-MD5 credentials.
  TP4: The UE offers ipsec-3gpp and its algorithms.
  TP6: The UE uses the security associations from the second REGISTER on.
  TP8: The UE subscribes to the reg event.
  TP10: The SUBSCRIBE follows the service route.
  TP13: The UE answers the NOTIFY with 200 OK.
steps:
  - include: C.2
    except:
      - {step: 4, purpose: [TP1, TP2, TP4]}
      - {step: 6, purpose: [TP3, TP6]}
      - {step: 8, purpose: [TP6, TP8, TP10]}
      - {step: 11, purpose: TP13}
