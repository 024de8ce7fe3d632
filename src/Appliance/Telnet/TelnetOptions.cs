using DxNode.Engine.Connections;

namespace DxNode.Appliance.Telnet;

/// <summary>
/// Takes telnet commands (RFC 854) out of the input and declines every option. It never starts a negotiation, since
/// most logging programs use a bare socket and would show the bytes.
/// </summary>
internal sealed class TelnetOptions
{
    private const byte EndOfFile = 236;
    private const byte SubnegotiationEnd = 240;
    private const byte EraseCharacter = 247;
    private const byte SubnegotiationBegin = 250;
    private const byte Will = 251;
    private const byte Wont = 252;
    private const byte Do = 253;
    private const byte Dont = 254;
    private const byte Iac = 255;
    private const int LongestSubnegotiation = 1024;

    private readonly List<byte> answers = [];
    private State state;
    private byte verb;
    private int subnegotiationLength;

    private enum State
    {
        Data,
        Command,
        Option,
        Subnegotiation,
        SubnegotiationCommand,
    }

    public int Filter(Span<byte> bytes, Connection connection)
    {
        if (state == State.Data && !bytes.Contains(Iac))
        {
            return bytes.Length;
        }

        var length = 0;
        foreach (var next in bytes)
        {
            if (Step(next) is { } data)
            {
                bytes[length++] = data;
            }
        }

        if (answers.Count > 0)
        {
            connection.Outbox.Add(new OutboxItem(Lane.Control, [.. answers], EndsLine: false));
            answers.Clear();
        }

        return length;
    }

    private byte? Step(byte next)
    {
        var was = state;
        state = State.Data;
        switch (was, next)
        {
            case (State.Data, Iac):
                state = State.Command;
                break;

            // Below the command codes, the IAC was a bare socket's Latin-1 y with diaeresis; the text after it is kept.
            case (State.Data, _) or (State.Command, Iac or < EndOfFile):
                return next;
            case (State.Command, EraseCharacter):
                return (byte)'\b';
            case (State.Command, Will or Wont or Do or Dont):
                (state, verb) = (State.Option, next);
                break;
            case (State.Command, SubnegotiationBegin):
                (state, subnegotiationLength) = (State.Subnegotiation, 0);
                break;

            // A refusal gets no answer, or two ends would refuse each other for ever.
            case (State.Option, _) when verb is Will or Do:
                answers.AddRange([Iac, verb == Will ? Dont : Wont, next]);
                break;
            case (State.Subnegotiation, _) or (State.SubnegotiationCommand, not SubnegotiationEnd)
                when ++subnegotiationLength < LongestSubnegotiation:
                state = was == State.Subnegotiation && next == Iac ? State.SubnegotiationCommand : State.Subnegotiation;
                break;
        }

        return null;
    }
}
