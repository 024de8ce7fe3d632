using System.Runtime.CompilerServices;
using DxNode.Engine.Connections;

namespace DxNode.Appliance.Telnet;

/// <summary>
/// Takes telnet commands (RFC 854) out of the input and declines every option. It never starts a negotiation, since
/// most logging programs use a bare socket and would show the bytes. In the output it doubles the byte that starts a command.
/// </summary>
internal sealed class TelnetOptions
{
    private const byte WindowSize = 31;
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
    private const int LongestWindowSize = 8;

    // The only output that is commands and not data.
    private static readonly ConditionalWeakTable<byte[], object?> Commands = [];

    private readonly List<byte> answers = [];
    private State state;
    private byte verb;
    private int subnegotiationLength;
    private bool isWindowSize;

    private enum State
    {
        Data,
        Command,
        Option,
        Subnegotiation,
        SubnegotiationCommand,
    }

    /// <summary>Output as it goes on the wire. It is mostly the same array.</summary>
    public static byte[] Escape(byte[] output) => !output.AsSpan().Contains(Iac) || Commands.TryGetValue(output, out _)
        ? output
        : [.. output.SelectMany(next => Enumerable.Repeat(next, next == Iac ? 2 : 1))];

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
            byte[] commands = [.. answers];
            Commands.Add(commands, null);
            connection.Outbox.Add(new OutboxItem(Lane.Control, commands, EndsLine: false));
            answers.Clear();
        }

        return length;
    }

    private byte? Step(byte next)
    {
        var was = state;
        state = State.Data;
        isWindowSize = was == State.Subnegotiation && subnegotiationLength == 0 ? next == WindowSize : isWindowSize;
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

            // An older node passes 0xFF on undoubled. What that seems to start must not swallow the lines after it. Only the
            // window's size, which some clients send unasked, may hold these values.
            case (State.Option, (byte)'\r' or (byte)'\n'):
            case (State.Subnegotiation or State.SubnegotiationCommand, (byte)'\r' or (byte)'\n')
                when !isWindowSize || subnegotiationLength > LongestWindowSize:
                return next;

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
