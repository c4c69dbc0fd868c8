format: 1
title: A call of our lab, held and resumed
purposes:
  TP1: The UE accepts the hold
  TP2: The UE resumes
config:
  ue: {choices: {send-100: false}}
preamble: [C.2, C.11 1-13]
steps:
  - include: C.9
    except:
      - {step: 3, purpose: TP1, headers: "Contact;audio: (present) [if A15 and e-utran]"}
  - include: C.9
    as: again
    with: [resume]
    except:
      - {step: 3, purpose: TP2}
