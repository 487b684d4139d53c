namespace IpmGpu.Cli;

/// <summary>A command. Every class here that implements it is offered, and needs a <c>[Verb]</c>.</summary>
internal interface IVerb
{
    ExitCode Execute(Terminal terminal);
}
